"""A plugin with items of its own, and a loop that does without pytest's protocol."""

import pytest
from _pytest.runner import runtestprotocol


class Odd(pytest.Item):
    def runtest(self):
        pass

    def reportinfo(self):
        return self.path, None, ""


class Checks(pytest.File):
    def collect(self):
        yield Odd.from_parent(self, name="odd")


def pytest_collect_file(parent, file_path):
    return Checks.from_parent(parent, path=file_path) if file_path.name == "case.json" else None


def pytest_runtestloop(session):
    for item in session.items:
        runtestprotocol(item)
    return True
