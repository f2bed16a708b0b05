"""Gives a runner's result object the results of the run's earlier Pythons, so that its reports have them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from copy import copy
from typing import Any

from _assertpoint.base import settings
from _assertpoint.frameworks.shared import earlier_results

__unittest = True

#: Copies of the selected cases, by id. The suite lets go of each case that has run.
_cases: dict[str, Any] = {}
#: The `id()` of each copy that has been added to the result. Nothing runs for these.
_added: set[int] = set()


def note_cases(cases: Callable[[], Iterable[tuple[str, Any]]]) -> None:
    if settings.options.get("follows"):
        _cases.update((identity, copy(case)) for identity, case in cases())


def is_earlier(case: Any) -> bool:
    return id(case) in _added


def add_earlier_results(result: Any) -> None:
    for earlier in earlier_results.take():
        case, outcome, text = _cases.get(earlier["testId"]), earlier["outcome"], earlier["text"]
        if case is None:
            continue
        _added.add(id(case))
        was_stopping = result.shouldStop
        result.startTest(case)
        if outcome == "passed":
            result.addSuccess(case)
        elif outcome == "xpassed":
            result.addUnexpectedSuccess(case)
        elif outcome == "skipped":
            result.addSkip(case, text)
        else:
            add = {
                "failed": result.addFailure,
                "errored": result.addError,
                "xfailed": result.addExpectedFailure,
            }
            add[outcome](case, _error(AssertionError if outcome == "failed" else Exception, text))
        result.stopTest(case)
        # `failfast` has let this failure pass before.
        result.shouldStop = was_stopping


def _error(kind: type[Exception], text: str) -> Any:
    """nose2 cannot print an exception that has no traceback."""
    try:
        raise kind(text)
    except kind as error:
        return kind, error, error.__traceback__
