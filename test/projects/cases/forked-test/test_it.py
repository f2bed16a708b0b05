def test_green():
    pass


def test_red():
    total = 1
    assert total == 2  # stop


def test_red_next():
    assert not test_red  # stop
