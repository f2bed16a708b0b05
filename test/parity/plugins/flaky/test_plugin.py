import pytest
from flaky import flaky

attempts = []


@flaky(max_runs=3)
def test_green():
    attempts.append(1)
    assert len(attempts) == 2


@flaky(max_runs=3)
def test_red():
    assert sorted([2, 1]) == [2, 1]  # pause


@flaky(max_runs=3)
def test_skipped():
    pytest.skip("not today")
