"""The pytest plugin that keeps pytest's count of failures in step with the verdicts, also under xdist."""

from __future__ import annotations

from collections.abc import Generator
from typing import Any

import pytest

from _assertpoint.base.messaging.faults import contained
from _assertpoint.frameworks.pytest import restarting
from _assertpoint.frameworks.pytest.items import id_in_report
from _assertpoint.frameworks.shared.counted_failures import CountedFailures


class Counting:
    def __init__(self) -> None:
        self._failures = CountedFailures()
        self._session: Any = None

    def pytest_sessionstart(self, session: pytest.Session) -> None:
        self._session = session

    @pytest.hookimpl(trylast=True)
    def pytest_collectreport(self, report: Any) -> None:
        with contained:
            if _is_counted(report):
                self._failures.add(report.nodeid, self._uncount)
                self._failures.withdraw_unless_failing(report.nodeid)

    @pytest.hookimpl(trylast=True)
    def pytest_runtest_logreport(self, report: Any) -> None:
        with contained:
            if _is_counted(report):
                self._failures.add(id_in_report(report), self._uncount)
            if restarting.is_abandoned(report):
                self._failures.withdraw(id_in_report(report))
            elif report.when == "teardown":
                self._failures.withdraw_unless_failing(id_in_report(report))

    @pytest.hookimpl(hookwrapper=True, trylast=True)
    def pytest_runtestloop(self) -> Generator[None, Any, None]:
        yield
        with contained:
            self._failures.withdraw_all_not_failing()

    def _uncount(self) -> None:
        session = self._session
        if session.shouldfail == f"stopping after {session.testsfailed} failures":
            # `--maxfail` is no longer reached. From pytest 8 on, the public attribute cannot be cleared.
            setattr(session, "_shouldfail" if hasattr(session, "_shouldfail") else "shouldfail", False)
        session.testsfailed = max(0, session.testsfailed - 1)


def _is_counted(report: Any) -> bool:
    return bool(report.failed) and not hasattr(report, "wasxfail")
