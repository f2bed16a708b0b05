import pytest


def test_green(check):
    check.equal(1, 1)
    with check:
        assert sorted([2, 1]) == [1, 2]


def test_red(check):
    with check:
        assert sorted([2, 1]) == [2, 1]  # pause
    check.equal(1, 1)


def test_skipped(check):
    pytest.skip("not today")
