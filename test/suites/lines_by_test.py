"""A pytest plugin that writes which lines each test and its fixtures run. It needs Python 3.12."""

import hashlib
import json
import os
import sys

import pytest

TOOL = 4
ROOT = os.getcwd() + os.sep
tests = {}
running = {}


def note(code, line):
    if code.co_filename.startswith(ROOT):
        running.setdefault(code.co_filename.removeprefix(ROOT), []).append(line)
    return sys.monitoring.DISABLE


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """Keeps a seeded sample, with one case of each test function."""
    seed, size = os.environ["SAMPLE_SEED"], int(os.environ["SAMPLE_SIZE"])
    shuffled = sorted(items, key=lambda item: hashlib.sha256((seed + item.nodeid).encode()).digest())
    kept = set(list({item.nodeid.partition("[")[0]: item for item in shuffled}.values())[:size])
    items[:] = [item for item in items if item in kept]


def pytest_collection_finish():
    sys.monitoring.use_tool_id(TOOL, "lines by test")
    sys.monitoring.register_callback(TOOL, sys.monitoring.events.LINE, note)
    sys.monitoring.set_events(TOOL, sys.monitoring.events.LINE)


def pytest_runtest_logstart():
    running.clear()
    sys.monitoring.restart_events()


def pytest_runtest_logfinish(nodeid):
    tests[nodeid] = dict(running)


def pytest_sessionfinish():
    with open(os.environ["LINES_FILE"], "w") as file:
        json.dump(tests, file)
