import pytest

from shop import price


def test_green():
    assert price(10) == 90


def test_red():
    assert price(1) == 9  # pause


def test_skipped():
    pytest.skip("not today")
