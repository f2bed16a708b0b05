"""Reads what the adapter needs to know from pytest's items and reports."""

from __future__ import annotations

import inspect
import os
from collections import Counter
from collections.abc import Collection
from contextlib import suppress
from functools import cache, lru_cache
from types import CodeType, FrameType
from typing import Any, Literal

import pytest
from _pytest import logging, skipping

from _assertpoint import protocol
from _assertpoint.base.tracking.tests import Place, Test
from _assertpoint.base.unmocked import pristine
from _assertpoint.describing.values import OPERAND_LIMIT, sections
from _assertpoint.frameworks.pytest import outcome_hooks
from _assertpoint.frameworks.shared import cases

_getpid = pristine.modules["os"].getpid
_NOT_TAGS = ("parametrize", "usefixtures", "filterwarnings")


class Current:
    config: pytest.Config
    #: All items, before the selection was applied.
    all_items: Collection[pytest.Item] = ()
    #: How many of pytest's first arguments are paths of selected tests.
    named_paths = 0


def id_of(item: pytest.Item) -> str:
    """xdist appends the group's name to the ids of tests that it keeps together."""
    is_grouped = getattr(item.config.option, "loadgroup", False) and item.get_closest_marker("xdist_group")
    return item.nodeid.rpartition("@")[0] or item.nodeid if is_grouped else item.nodeid


def id_in_report(report: Any) -> str:
    """Like `id_of`, but also works in xdist's controller, which has no items."""
    identity: str = report.nodeid
    option = Current.config.option
    has_groups = getattr(option, "loadgroup", False) or getattr(option, "dist", None) == "loadgroup"
    return (
        identity.rpartition("@")[0] if has_groups and identity.rfind("@") > identity.rfind("]") else identity
    )


def are_of_one_function(items: Collection[pytest.Item]) -> bool:
    return len({(item.parent, getattr(item, "originalname", item.name)) for item in items}) == 1


def describe_item(item: pytest.Item) -> protocol.TestCase:
    return _describe(item, id_of(item), _definition_of(item)[0])


def _describe(item: Any, test_id: str, place: Place | None) -> protocol.TestCase:
    path, callspec = str(item.path), getattr(item, "callspec", None)
    ancestors, classes = _ancestry(item.parent)
    name = str(getattr(item, "originalname", item.name) if callspec else item.name)
    described: protocol.TestCase = {"id": test_id, "path": path, "names": [*classes, name]}
    if callspec:
        described["case"] = item.name[len(name) + 1 : -1]
    if place and place[0] == path:
        described["line"] = place[1]
    marks = [mark for node in (*ancestors, item) for mark in node.own_markers]
    if tags := {str(mark.name): None for mark in marks if mark.name not in _NOT_TAGS}:
        described["tags"] = list(tags)
    return described


# Neighbouring items share these results, which are cached: there can be hundreds of thousands of items.
@lru_cache(maxsize=1)
def _ancestry(parent: Any) -> tuple[list[Any], list[str]]:
    chain = parent.listchain()
    return chain, [str(node.name) for node in chain if "::" in node.nodeid]


@lru_cache(maxsize=1)
def holds_test_cases(parent: Any) -> bool:
    owner = parent.getparent(pytest.Class)
    return hasattr(owner and owner.obj, "failureException")


@lru_cache(maxsize=1)
def _function_of(parent: Any, name: str) -> tuple[Place | None, object]:
    # The item's own `obj` would make an instance of a test class.
    function = getattr(parent.obj, name, None)
    code = getattr(function, "__code__", None)
    is_bare = type(code) is CodeType and code.co_flags & inspect.CO_COROUTINE and code.co_name == name
    return cases.place_of(function), code if is_bare else None


@cache
def _count_cases() -> Counter[tuple[object, str | None]]:
    return Counter((each.parent, getattr(each, "originalname", None)) for each in Current.all_items)


def _definition_of(item: Any) -> tuple[Place | None, object]:
    """The item's place, and its code if it is a coroutine function without a wrapper."""
    try:
        if isinstance(item, pytest.Function):
            return _function_of(item.parent, item.originalname)
        path, line, _ = item.reportinfo()
        return (str(path), max(int(line or 0), 0) + 1, str(item.name)), None
    except Exception:
        # A plugin's item may have no place, and may raise any exception.
        return None, None


class ItemTest(Test):
    def __init__(self, item: pytest.Item) -> None:
        super().__init__(id_of(item))
        self.item = item
        #: This number goes up when a plugin runs the test again.
        self.attempt = 0
        self.pid = _getpid()
        self.place, self.coroutine = _definition_of(item)
        #: The definitions and requests of the shared fixtures that this test has begun to set up.
        self.wider_fixtures: list[tuple[Any, Any]] = []
        self._targets: list[protocol.XfailTarget | None] = []

    def in_shared_fixture(self) -> bool:
        # A fixture has no result until its setup ends, nor after its teardown.
        return self.phase != "teardown" and any(each.cached_result is None for each, _ in self.wider_fixtures)

    def describe(self) -> protocol.TestCase:
        return _describe(self.item, self.id or "", self.place)

    def expects(self, exception: BaseException | None) -> bool:
        if cases.expects_failure(self.case) and (exception is None or self.phase == "call"):
            return True
        if Current.config.option.runxfail or not self.item.get_closest_marker("xfail"):
            return False
        with suppress(pytest.fail.Exception):
            marker: Any = skipping.evaluate_xfail_marks(self.item)
            if marker is None or marker.raises is None or exception is None:
                return marker is not None
            matches = getattr(marker.raises, "matches", None)
            return bool(matches(exception) if matches else isinstance(exception, marker.raises))
        return False

    def is_failed_by(self, exception: BaseException, runner: FrameType | None) -> bool:
        return not self.expects(exception) and self.failure_stands(exception, runner)

    def failure_stands(self, exception: BaseException, runner: FrameType | None) -> bool:
        if outcome_hooks.outcome_may_change(self.item, self.attempt, exception):
            return False
        # A plugin that runs the test in a child process delays reports only to send them to the parent.
        return _getpid() != self.pid or not outcome_hooks.is_report_withheld(runner)

    def xfail_target(self) -> protocol.XfailTarget | None:
        if not self._targets:
            self._targets.append(self._find_target())
        return self._targets[0]

    def _find_target(self) -> protocol.XfailTarget | None:
        item = self.item
        if not isinstance(item, pytest.Function):
            return None
        style: Literal["pytest", "unittest"] = "unittest" if holds_test_cases(item.parent) else "pytest"
        function = getattr(item.parent and item.parent.obj, item.originalname, None)  # type: ignore[attr-defined]
        target = cases.xfail_target(function, item.originalname, item.cls, style)
        if target and hasattr(item, "callspec"):
            total = _count_cases()[item.parent, item.originalname]
            rows = [_row_of(mark, item.callspec) for mark in item.iter_markers("parametrize")]
            marks = list(filter(None, rows)) if all(rows) else []
            target["case"] = {"id": item.callspec.id, "marks": marks, "total": total}
        return target

    def output(self) -> list[protocol.OutputSection]:
        """Reads pytest's capture without emptying it."""
        named = [(f"{stream} {phase}", text) for phase, stream, text in self.item._report_sections]
        capture = getattr(
            Current.config.pluginmanager.get_plugin("capturemanager"), "_global_capturing", None
        )
        for stream in ("out", "err"):
            with suppress(AttributeError, OSError, ValueError):
                named.append((f"std{stream} {self.phase}", _peek(getattr(capture, stream).tmpfile)))
        with suppress(KeyError):
            log = self.item.stash[logging.caplog_handler_key].stream.getvalue().strip()
            named.append((f"log {self.phase}", log))
        return sections(*dict.fromkeys(named))


def _peek(file: Any) -> str:
    if hasattr(file, "getvalue"):
        return str(file.getvalue())
    position = file.buffer.tell()
    file.buffer.seek(max(0, position - OPERAND_LIMIT))
    try:
        return str(file.buffer.read().decode(errors="replace"))
    finally:
        file.buffer.seek(0, os.SEEK_END)


def _row_of(mark: pytest.Mark, callspec: Any) -> protocol.ParametrizeRow | None:
    arguments = {**dict(zip(("argnames", "argvalues"), mark.args, strict=False)), **mark.kwargs}
    names, rows = arguments.get("argnames"), arguments.get("argvalues")
    if not names or not isinstance(rows, (list, tuple)):
        return None
    is_single = isinstance(names, str) and "," not in names.strip(" ,")
    names = (
        [name.strip() for name in names.split(",") if name.strip()] if isinstance(names, str) else list(names)
    )

    def is_this_case(row: Any) -> bool:
        values = row.values if type(row).__name__ == "ParameterSet" else (row,) if is_single else row
        return all(callspec.params.get(name) is value for name, value in zip(names, values, strict=False))

    matches = [index for index, row in enumerate(rows) if is_this_case(row)]
    if len(matches) > 1 and callspec.indices.get(names[0]) in matches:
        matches = [callspec.indices[names[0]]]
    return {"names": names, "index": matches[0], "count": len(rows)} if matches else None
