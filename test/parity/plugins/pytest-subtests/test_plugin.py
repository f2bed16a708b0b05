import pytest


def test_green(subtests):
    for number in (2, 4):
        with subtests.test(number=number):
            assert number % 2 == 0


def test_red(subtests):
    for number in (2, 3, 4):
        with subtests.test(number=number):
            assert number % 2 == 0  # pause


def test_skipped(subtests):
    pytest.skip("not today")
