import pytest
from pytest_html.extras import text


def test_green(extras):
    extras.append(text("a note"))
    assert sorted([2, 1]) == [1, 2]


def test_red(extras):
    extras.append(text("a note"))
    assert sorted([2, 1]) == [2, 1]  # pause


def test_skipped(extras):
    pytest.skip("not today")
