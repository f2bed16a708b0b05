from inline_snapshot import snapshot


def test_bad():
    assert 1 + 1 == snapshot(3)  # stop
