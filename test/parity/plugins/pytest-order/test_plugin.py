import pytest

ran = []


def test_green():
    assert ran == ["red"]


@pytest.mark.order("first")
def test_red():
    ran.append("red")
    assert ran == []  # pause


def test_skipped():
    pytest.skip("not today")
