import pytest
from joblib import Parallel, delayed


def test_first():
    assert Parallel(2)(delayed(abs)(i) for i in (-1, 2)) == [1, 2]


def test_expected():
    with pytest.raises(ValueError):
        Parallel(2)(delayed(int)(s) for s in ("1", "x"))
