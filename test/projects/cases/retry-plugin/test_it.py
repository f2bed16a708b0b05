import pytest

calls = []


@pytest.mark.flaky(retries=2)
def test_second_time():
    calls.append(1)
    assert len(calls) == 2


def test_after():
    pass
