import pytest


def test_green(snapshot):
    assert sorted([2, 1]) == snapshot


def test_red(snapshot):
    assert sorted([3, 1]) == snapshot  # pause


def test_skipped(snapshot):
    pytest.skip("not today")
