import pytest


def test_green():
    assert sorted([2, 1]) == [1, 2]


def test_red():
    assert sorted([2, 1]) == [2, 1]  # pause


def test_skipped():
    pytest.skip("not today")
