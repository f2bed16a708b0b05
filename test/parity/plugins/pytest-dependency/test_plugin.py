import pytest


@pytest.mark.dependency()
def test_green():
    assert sorted([2, 1]) == [1, 2]


@pytest.mark.dependency(depends=["test_green"])
def test_red():
    assert sorted([2, 1]) == [2, 1]  # pause


@pytest.mark.dependency(depends=["test_red"])
def test_skipped():
    pytest.fail("The plugin should have skipped this.")
