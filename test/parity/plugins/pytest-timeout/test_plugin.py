import signal

import pytest


@pytest.mark.timeout(60)
def test_green():
    assert signal.getitimer(signal.ITIMER_REAL)[0] > 0


@pytest.mark.timeout(60)
def test_red():
    assert sorted([2, 1]) == [2, 1]  # pause


@pytest.mark.timeout(60)
def test_skipped():
    pytest.skip("not today")
