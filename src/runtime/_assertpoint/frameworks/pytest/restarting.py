"""Restart test: abandons an attempt, and keeps the fixtures whose scope is wider than the test."""

from __future__ import annotations

from functools import cache
from typing import Any

from _pytest import runner

from _assertpoint.base.patching.hooks import Changes, inside
from _assertpoint.base.tracking import session


def is_abandoned(report: Any) -> bool:
    """The summary leaves out the reports of an attempt that was given up."""
    return hasattr(report, "assertpoint_abandoned")


def abandon(report: Any) -> None:
    _keep_wider_fixtures()
    # Plugins know this shape from pytest-rerunfailures. A teardown would close the test's entry in JUnit XML.
    report.outcome, report.longrepr, report.assertpoint_abandoned = "rerun", None, True
    if report.when == "teardown":
        report.when = "call"
    vars(report).pop("wasxfail", None)


@cache
def _keep_wider_fixtures() -> None:
    """pytest tears down what the next test does not need, which after the last test is everything."""

    def teardown_exact(self: object, nextitem: object) -> Changes:
        test = session.test
        is_ours = test.is_restarting and self is test.item.session._setupstate
        return {"nextitem": test.item.parent} if is_ours else None

    inside(runner.SetupState.teardown_exact, teardown_exact)


def reset(item: Any, wider_fixtures: list[tuple[Any, Any]], own_properties: int) -> None:
    """Removes the state of the last attempt from the item."""
    item._report_sections.clear()
    del item.user_properties[own_properties:]
    if vars(item).pop("_instance", None) is not None:
        item._obj = None
    for definition, request in reversed(wider_fixtures):
        # pytest would raise the cached exception of a failed fixture again.
        if definition.cached_result is None or definition.cached_result[2] is not None:
            definition.finish(request)
