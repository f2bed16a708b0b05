import os

import pytest

COLLECTOR = os.getpid()


@pytest.mark.forked
def test_green():
    assert os.getpid() != COLLECTOR


@pytest.mark.forked
def test_red():
    assert os.getpid() == COLLECTOR  # pause


@pytest.mark.forked
def test_skipped():
    pytest.skip("not today")
