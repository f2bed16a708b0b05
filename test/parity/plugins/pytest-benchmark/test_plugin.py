import pytest


def test_green(benchmark):
    assert benchmark(sorted, [2, 1]) == [1, 2]


def test_red(benchmark):
    assert benchmark(sorted, [2, 1]) == [2, 1]  # pause


def test_skipped(benchmark):
    pytest.skip("not today")
