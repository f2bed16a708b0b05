import pytest


@pytest.mark.flaky(retries=2)
def test_red_each_time():
    assert [] == [1]  # stop


def test_red_unmarked():
    assert [] == [2]  # stop
