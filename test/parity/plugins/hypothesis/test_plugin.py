import pytest
from hypothesis import given, settings, strategies


@settings(derandomize=True, deadline=None)
@given(strategies.integers())
def test_green(number):
    assert abs(number) >= 0


@settings(derandomize=True, deadline=None)
@given(strategies.integers())
def test_red(number):
    assert number < 10  # pause


@settings(derandomize=True, deadline=None)
@given(strategies.integers())
def test_skipped(number):
    pytest.skip("not today")
