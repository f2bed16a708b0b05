import pdb

import pytest


def test_pdb():
    pdb.set_trace()
    total = 1  # stop


def test_pytest():
    pytest.set_trace()
    total = 2  # stop
