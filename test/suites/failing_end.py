"""A pytest plugin that fails each test once it has passed."""

import pytest


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_call():
    yield
    raise RuntimeError("The test has ended.")
