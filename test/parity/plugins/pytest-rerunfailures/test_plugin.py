import pytest

attempts = []


@pytest.mark.flaky(reruns=2)
def test_green():
    attempts.append(1)
    assert len(attempts) == 2


@pytest.mark.flaky(reruns=2)
def test_red():
    assert sorted([2, 1]) == [2, 1]  # pause


@pytest.mark.flaky(reruns=2)
def test_skipped():
    pytest.skip("not today")
