calls = []


def test_passes_again():
    calls.append(1)
    assert len(calls) == 2


def test_red_again():
    assert len(calls) == 0  # stop


def test_not_written():
    raise NotImplementedError


def test_quarantined():
    raise TimeoutError


def test_offline():
    raise ConnectionError


def test_red():
    assert len(calls) == 0  # stop
