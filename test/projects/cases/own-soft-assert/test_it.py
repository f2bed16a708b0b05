from softly import Softly, expect


def test_red_block():
    total = 1
    with Softly():
        assert total == 2  # stop


def test_red_call():
    expect(True)
    expect(False)  # stop


def test_green():
    with Softly():
        expect(True)
