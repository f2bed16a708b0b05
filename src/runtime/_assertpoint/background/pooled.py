"""Tells a pool's worker which work a task belongs to, without adding a frame to the task's stack."""

from __future__ import annotations

import operator
import sys

from _assertpoint.background import handover
from _assertpoint.base.hints import Any
from _assertpoint.base.patching import auditing
from _assertpoint.base.patching.hooks import Around
from _assertpoint.base.tracking import work as works
from _assertpoint.deciding import jobs

#: The audit event that delivers the work. In a worker without the runtime, nothing listens for it.
_ARRIVAL = "assertpoint.work"


class LocalTask:
    def __init__(self, function: Any, work: works.Work) -> None:
        self._function, self._work = function, work

    @property
    def __call__(self) -> Any:
        take_up(self._work)
        return self._function


class RemoteTask:
    """Unpickling this object delivers the work, and returns the plain function."""

    def __init__(self, function: Any, work: works.Work) -> None:
        self._function, self._arrival = function, _Arrival(handover.pack(work))

    def __reduce__(self) -> tuple[Any, ...]:
        return operator.getitem, ((self._function, self._arrival), 0)


class _Arrival:
    def __init__(self, work: handover.PackedWork) -> None:
        self._work = work

    def __reduce__(self) -> tuple[Any, ...]:
        return sys.audit, (_ARRIVAL, self._work)


def expect_tasks() -> None:
    auditing.listen(lambda _, arguments: setattr(works.local, "arrived", arguments[0]), _ARRIVAL)


def take_up(work: works.Work) -> None:
    work.ran_in = works.whereabouts()
    works.local.work = work


def run() -> Around:
    """The hook around a worker's call of a task."""
    arrived, works.local.arrived = getattr(works.local, "arrived", None), None
    outer = getattr(works.local, "work", None)
    if arrived:
        work = works.local.work = handover.take_up(arrived)
    exception = yield None
    works.local.work = outer
    if arrived:
        jobs.ended_in_worker(work, exception)
