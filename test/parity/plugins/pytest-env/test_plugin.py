import os

import pytest


def test_green():
    assert os.environ["STAGE"] == "test"


def test_red():
    assert os.environ["STAGE"] == "live"  # pause


def test_skipped():
    pytest.skip("not today")
