import pytest


def test_green(json_metadata):
    json_metadata["rows"] = 2
    assert sorted([2, 1]) == [1, 2]


def test_red(json_metadata):
    json_metadata["rows"] = 2
    assert sorted([2, 1]) == [2, 1]  # pause


def test_skipped(json_metadata):
    pytest.skip("not today")
