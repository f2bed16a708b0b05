import sys

import pytest

collect_ignore = ["test_groups_311.py"] if sys.version_info < (3, 11) else []


@pytest.fixture
def broken_setup():
    raise OSError("no disk")  # pause: setup


@pytest.fixture
def broken_teardown():
    yield
    raise OSError("no disk")  # pause: teardown


@pytest.fixture(scope="module")
def broken_shared():
    raise OSError("no database")  # pause: shared_fixture


@pytest.fixture
def looked_up():
    raise LookupError


@pytest.fixture
def check():
    def is_even(number):
        assert number % 2 == 0  # pause: helper_in_conftest

    return is_even
