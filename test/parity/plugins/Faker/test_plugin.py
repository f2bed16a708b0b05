import pytest


def test_green(faker):
    assert "@" in faker.email()


def test_red(faker):
    assert "@" in faker.name()  # pause


def test_skipped(faker):
    pytest.skip("not today")
