"""Matches ids, dotted names, files and folders against modules and tests."""

from __future__ import annotations

import os
import re
import unittest
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple

from _assertpoint.base.source import sources

# After a name comes an attribute, nose2's number of a case, or a description of the case.
_SEPARATOR = re.compile(r"[.: ]")


class Candidate(NamedTuple):
    case: Any
    id: str
    #: The other names that select the case: its function, class, module, file and so on.
    groups: list[str]


def flatten(suite: Any) -> Iterator[Any]:
    for test in suite:
        yield from flatten(test) if isinstance(test, unittest.BaseTestSuite) else (test,)


def prune(suite: Any, keep: Callable[[Any], bool]) -> None:
    """Removes tests in place, because `load_tests` may have returned suites of a custom class."""
    for test in suite:
        if isinstance(test, unittest.BaseTestSuite):
            prune(test, keep)
    suite._tests[:] = [test for test in suite if isinstance(test, unittest.BaseTestSuite) or keep(test)]


def prefixes(name: str) -> list[str]:
    return [name, *(name[: found.start()] for found in _SEPARATOR.finditer(name))]


@cache
def places(path: str) -> tuple[str, ...]:
    """The path and the folders above it."""
    parent = os.path.dirname(path)
    return (sources.canonical(path), *places(parent)) if path != parent else (path,) if path else ()


class Selection:
    def __init__(self, tests: list[str]) -> None:
        self.paths = {test: os.path.abspath(test) for test in tests if os.path.exists(test)}
        #: Maps each spelling of a test, as given or as a canonical path, to its entry in `tests`.
        self._entries = {test: test for test in tests}
        self._entries.update((sources.canonical(path), test) for test, path in self.paths.items())
        self._containers = {prefix for test in tests for prefix in prefixes(test)}
        self._containers.update(place for path in self.paths.values() for place in places(path))

    def covering(self, groups: list[str]) -> set[str]:
        return {self._entries[group] for group in groups if group in self._entries}

    def covers(self, name: str, path: str) -> bool:
        return bool(self.covering([*prefixes(name), *places(path)]))

    def reaches_into(self, name: str, path: str) -> bool:
        return self.covers(name, path) or not self._containers.isdisjoint((name, sources.canonical(path)))

    def match(self, candidates: list[Candidate]) -> dict[int, set[str]]:
        """The entries that select each case, by its `id()`. A test's own id selects no other test."""
        ids = {candidate.id for candidate in candidates}
        return {
            id(case): self.covering([test_id, *(group for group in groups if group not in ids)])
            for case, test_id, groups in candidates
        }
