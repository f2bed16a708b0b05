import pytest


def test_green(metadata):
    assert metadata["stage"] == "test"


def test_red(metadata):
    assert metadata["stage"] == "live"  # pause


def test_skipped(metadata):
    pytest.skip("not today")
