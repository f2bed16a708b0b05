"""A pytest plugin that fails each test once it has passed."""

import pytest


@pytest.hookimpl(trylast=True)
def pytest_runtest_call():
    raise RuntimeError("The test has ended.")
