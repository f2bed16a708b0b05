import pytest
from typeguard import TypeCheckError

from shop import double


def test_green():
    assert double(2) == 4
    with pytest.raises(TypeCheckError):
        double("2")


def test_red():
    with pytest.raises(TypeCheckError):
        double("2")
    assert double(2) == 5  # pause


def test_skipped():
    pytest.skip("not today")
