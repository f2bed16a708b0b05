from flaky import flaky

calls = []


@flaky(max_runs=3)
def test_second_time():
    calls.append(1)
    assert len(calls) == 2


def test_after():
    pass
