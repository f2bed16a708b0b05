"""A pytest plugin that makes tests which draw random numbers fail alike in two runs."""

import random


def pytest_runtest_setup():
    random.seed(0)
