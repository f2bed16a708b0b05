import pytest

from shop import total


def test_total():
    assert total([1, 2, 3.5]) == 6.5


def test_handled():
    with pytest.raises(ValueError):
        total([1, -2])


def test_red():
    total([1, -2])
