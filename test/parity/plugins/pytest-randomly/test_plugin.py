import random

import pytest


def test_green(pytestconfig):
    assert pytestconfig.getoption("randomly_seed") == 7
    assert random.random() < 1


def test_red(pytestconfig):
    assert random.random() > 1  # pause


def test_skipped(pytestconfig):
    pytest.skip("not today")
