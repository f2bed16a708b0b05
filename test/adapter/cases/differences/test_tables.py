import unittest
from unittest import mock

import numpy as np
import pandas as pd
import pytest


def grid(**changes):
    cells = np.arange(12.0).reshape(3, 4)
    cells[0, 0] = np.nan
    for name, value in changes.items():
        cells[int(name[1]), int(name[2])] = value
    return cells


def stock(**changes):
    columns = {"price": [1.5, 2.5, None], "count": [100_000, 2, 3], "name": ["ant", "bee", None]}
    return pd.DataFrame({**columns, **changes}, index=["a", "b", "c"])


def test_assert_array_equal():
    np.testing.assert_array_equal(grid(_12=6.5), grid())


def test_assert_allclose():
    got, want = grid(_01=1.001, _23=12), grid()
    np.testing.assert_allclose(got, want, rtol=0.01)


def test_assert_almost_equal():
    np.testing.assert_array_almost_equal([1.001, 2.1], [1, 2], decimal=2)


def test_nested_in_assert_equal():
    np.testing.assert_equal(
        {"a": grid(), "b": grid(_10=0), "c": np.nan}, {"a": grid(), "b": grid(), "c": np.nan}
    )


def test_array_equal():
    assert np.array_equal(grid(), grid())


def test_allclose():
    arrays = iter([grid(_01=1.001, _23=12), grid()])
    assert np.allclose(next(arrays), next(arrays), atol=0.01, **{"equal_nan": True})


def test_all():
    got = np.array([["a", "b"], ["a", "c"]])
    assert (got == ["a", "b"]).all()


def test_approx():
    assert np.array([0.1 + 0.2, 1, np.inf], dtype="float32") == pytest.approx(np.array([0.3, 2, np.inf]))


def test_shape():
    np.testing.assert_array_equal(np.zeros((2, 3)), np.zeros((3, 2)))


def test_masked():
    np.testing.assert_array_equal(np.ma.array([9, 9, 3], mask=[True, False, False]), [1, 2, 3])


def test_any_array():
    fit = mock.Mock()
    fit(grid(), epochs=3)
    fit.assert_called_with(mock.ANY, epochs=4)


def test_many():
    np.testing.assert_array_equal(np.ones((100, 100), dtype="uint8"), np.uint8(2))


def test_frame():
    got = stock(price=[1.5 + 1e-9, 2.75, None], count=[100_001, 2, 3], name=["ant", "cow", None])
    pd.testing.assert_frame_equal(got, stock())


def test_frame_dtype():
    pd.testing.assert_frame_equal(stock(count=[100_000.0, 2, 3]), stock())


def test_frame_like():
    got = stock(count=[100_000.0, 2, 4]).iloc[::-1, ::-1]
    pd.testing.assert_frame_equal(got, stock(), check_like=True, check_dtype=False)


def test_frame_shape():
    pd.testing.assert_frame_equal(stock(tax=0, price=[1.5, 2.5, 9]).drop("b"), stock())


def test_equals():
    assert stock(price=[1.5, 2.0, None]).equals(stock())


def test_series():
    days = pd.date_range("2026-01-01", periods=3)
    got = pd.Series([1, None, 3], days, dtype="Int64", name="sold")
    pd.testing.assert_series_equal(got, pd.Series([1, 2, 3], days, dtype="Int64", name="sales"))


def test_index():
    pd.testing.assert_index_equal(pd.Index(["a", "b"]), pd.Index(["a", "c"]))


class Case(unittest.TestCase):
    def test_assert_true(self):
        got, want = np.array([1, 2]), np.array([1, 3])
        self.assertTrue(np.array_equal(got, want))
