import pytest


@pytest.mark.repeat(2)
def test_green():
    assert sorted([2, 1]) == [1, 2]


@pytest.mark.repeat(2)
def test_red():
    assert sorted([2, 1]) == [2, 1]  # pause


@pytest.mark.repeat(2)
def test_skipped():
    pytest.skip("not today")
