import pytest


def test_green(worker_id):
    assert worker_id.startswith("gw")


def test_red(worker_id):
    assert worker_id == "master"  # pause


def test_skipped(worker_id):
    pytest.skip("not today")
