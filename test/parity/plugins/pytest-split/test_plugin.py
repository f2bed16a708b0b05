import pytest


def test_green():
    assert sorted([2, 1]) == [1, 2]


def test_red():
    assert sorted([2, 1]) == [2, 1]  # pause


def test_skipped():
    pytest.skip("not today")


@pytest.mark.parametrize("number", range(3))
def test_in_the_other_group(number):
    pytest.fail("The split should have left this out.")
