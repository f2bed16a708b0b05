import datetime

import pytest


def test_green(freezer):
    freezer.move_to("2001-02-03")
    assert datetime.date.today().year == 2001


def test_red(freezer):
    freezer.move_to("2001-02-03")
    assert datetime.date.today().year == 2002  # pause


def test_skipped(freezer):
    pytest.skip("not today")
