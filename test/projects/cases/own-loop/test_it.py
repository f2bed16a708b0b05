def test_green():
    pass


def test_red():
    assert not test_green  # stop
