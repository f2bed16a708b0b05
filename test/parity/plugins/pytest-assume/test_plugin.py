import pytest


def test_green():
    pytest.assume(sorted([2, 1]) == [1, 2])


def test_red():
    with pytest.assume:
        assert sorted([2, 1]) == [2, 1]  # pause
    pytest.assume(sorted([]) == [])


def test_skipped():
    pytest.skip("not today")
