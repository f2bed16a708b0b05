from icecream import ic
from varname import varname


def make():
    return varname()


def test_varname():
    total = make()
    assert total == "total"


def test_ic():
    n = 3
    text = ic.format(n + 1)
    assert "n + 1" in text
