def test_a():
    assert 1 == 2  # stop


def test_b():
    assert 2 == 3  # stop


def test_c():
    pass
