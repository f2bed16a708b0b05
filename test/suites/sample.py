"""A pytest plugin that keeps the same sample of tests in every run, chosen by their ids."""

from zlib import crc32

import pytest


def pytest_addoption(parser):
    parser.addoption("--sample-size", type=int)


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    by_chance = sorted(items, key=lambda item: crc32(item.nodeid.encode()))
    kept = set(by_chance[: config.getoption("sample_size")])
    items[:] = [item for item in items if item in kept]
