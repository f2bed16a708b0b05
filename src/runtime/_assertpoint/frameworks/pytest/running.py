"""The pytest plugin for running: follows each test through its attempts and phases."""

from __future__ import annotations

import sys
from collections.abc import Callable
from sys import _getframe
from typing import Any

import pytest

from _assertpoint import protocol
from _assertpoint.background import evidence
from _assertpoint.base.inspecting.frames import frames_from
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.messaging.faults import contained
from _assertpoint.base.source import sources
from _assertpoint.base.tracking import forks, lasting, session
from _assertpoint.base.tracking import work as works
from _assertpoint.debugger import entry
from _assertpoint.deciding import jobs, watchers
from _assertpoint.describing import comparison
from _assertpoint.frameworks.pytest import doctests, restarting
from _assertpoint.frameworks.pytest.items import ItemTest, are_of_one_function, holds_test_cases
from _assertpoint.frameworks.pytest.post_mortems import pause_for
from _assertpoint.frameworks.pytest.reports import amend, describe_report, output_of
from _assertpoint.frameworks.pytest.wrappers import Wrapper, wrapper
from _assertpoint.frameworks.shared import lifecycle
from _assertpoint.frameworks.shared.adapting import adapt_libraries

_REPORTED_AT_SOURCE = ("PytestUnhandledThreadExceptionWarning", "PytestUnraisableExceptionWarning")
#: The text of any other value would run the user's code.
_PLAIN = (str, int, float, bool)


class Running:
    """An exception in a hook would end the run, so each hook catches its own exceptions."""

    def __init__(self, *takers: Callable[[Any], None]) -> None:
        #: These functions get the reports of tests that run elsewhere. Separate hooks would slow down every
        #: test.
        self._takers = takers
        self._test: ItemTest | None = None
        self._reports: list[protocol.Report] = []
        self._output: list[protocol.OutputSection] = []
        self._is_in_call = False
        self._forks = 0
        #: By phase: exceptions that pause only if a failure is logged.
        self._undecided: dict[str, BaseException] = {}

    def pytest_sessionstart(self) -> None:
        adapt_libraries()
        for name in ("pdb", "pytest"):
            if name in sys.modules:
                entry.replace_set_trace(sys.modules[name])

    @wrapper(tryfirst=True)
    def pytest_runtest_protocol(self, item: pytest.Item, nextitem: pytest.Item | None) -> Wrapper:
        if self._test is not None:
            return (yield)
        with contained:
            self._begin(ItemTest(item))
        own_properties = len(item.user_properties)
        try:
            result = yield
            self._restart_while_asked(item, nextitem, own_properties)
        except BaseException:
            # Ctrl+C and `pytest.exit` end the run without a verdict for this test.
            self._reports, nextitem = [], None
            raise
        finally:
            with contained:
                self._end(has_next=nextitem is not None)
        return result

    def _restart_while_asked(
        self, item: pytest.Item, nextitem: pytest.Item | None, own_properties: int
    ) -> None:
        while self._test is not None and self._test.is_restarting:
            lifecycle.leave(self._test)
            restarting.reset(item, self._test.wider_fixtures, own_properties)
            self._begin(ItemTest(item))
            item.ihook.pytest_runtest_protocol(item=item, nextitem=nextitem)

    @pytest.hookimpl(tryfirst=True)
    def pytest_report_teststatus(self, report: Any) -> tuple[str, str, str] | None:
        return ("", "", "") if restarting.is_abandoned(report) else None

    @pytest.hookimpl(tryfirst=True)
    def pytest_keyboard_interrupt(self, excinfo: Any) -> None:
        """After Stop, pytest would parse the source of every frame, and print only the last one's place."""
        item = session.test.item
        with contained:
            if item and item.session.shouldstop == "Stopped" and not item.config.option.fulltrace:
                entries = excinfo.traceback
                shown = [index for index, each in enumerate(entries) if not sources.is_ours(str(each.path))]
                excinfo.traceback = entries[shown[-1] :]

    def _begin(self, test: ItemTest) -> None:
        self._test, self._reports, self._output, self._forks = test, [], [], forks.count
        self._undecided.clear()
        selected = test.item.session.items
        if len(selected) != session.test_count:
            session.note_test_count(len(selected), of_one_function=are_of_one_function(selected))
        lifecycle.begin(test, test.describe())

    def _end(self, *, has_next: bool) -> None:
        test, self._test = self._test, None
        self._undecided.clear()
        if test is not None:
            # An xdist worker may have to wait for its next test, and a failure may end the run.
            next_begins = channel.is_root and has_next and not test.eventful
            lifecycle.end(test, self._reports, self._output, next_begins=next_begins)

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_setup(self, item: pytest.Item) -> None:
        test = self._test
        with contained:
            if test is not None and test.item is item:
                # If `multiprocessing` forked this process to run the test, do not treat the test as a
                # worker's job.
                session.switch_to(test)
                works.local.work = None
                test.attempt += 1
                # A failure that has been logged stays in the summary, whatever happens next.
                if test.attempt > 1 and not any(
                    each["outcome"] in ("failed", "errored") for each in self._reports
                ):
                    test.has_failed = False
                    self._begin(test)
            self._enter("setup")

    @pytest.hookimpl(hookwrapper=True, trylast=True)
    def pytest_runtest_call(self, item: Any) -> Wrapper:
        with contained:
            self._enter("call")
            if holds_test_cases(item.parent):
                session.test.case, session.test.result = getattr(item, "instance", None), item
        self._is_in_call = True
        outcome = yield
        self._is_in_call = False
        lifecycle.end_step()
        session.test.phase = "call"
        if outcome.excinfo and self._test and self._test.attempt > 1:
            # A plugin may create no report for a repeated attempt.
            self._undecided["call"] = outcome.excinfo[1]

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_teardown(self) -> None:
        session.test.swallowed.clear()
        session.test.escaped.clear()
        self._enter("teardown")

    def _enter(self, phase: protocol.Phase) -> None:
        session.test.phase = phase
        evidence.watch_unraisable()
        watchers.capture_begins()

    @pytest.hookimpl(tryfirst=True)
    def pytest_fixture_setup(self, fixturedef: Any, request: Any) -> None:
        """Not a wrapper, which would cost several times as much for each fixture."""
        if self._test and fixturedef.scope != "function":
            self._test.wider_fixtures.append((fixturedef, request))
            lasting.begin_shared_fixture()

    def pytest_assertrepr_compare(self, op: str, left: object, right: object) -> None:
        for frame in frames_from(_getframe()):
            if frame.f_code.co_name == "_call_reprcompare" and frame.f_back:
                comparison.remember(frame.f_back, (op, left, right))
                return

    def pytest_warning_recorded(self, warning_message: Any, when: str) -> None:
        with contained:
            if when == "runtest" and warning_message.category.__name__ not in _REPORTED_AT_SOURCE:
                evidence.note_warning(warning_message)

    @wrapper(tryfirst=True)
    def pytest_runtest_makereport(self, item: pytest.Item, call: Any) -> Wrapper:
        test = self._test
        attempt = test and test.attempt
        report = yield
        if test is not None and test.item is item:
            with contained:
                self._report_is_made(test, report, call.excinfo if test.attempt == attempt else None)
        return report

    def _report_is_made(self, test: ItemTest, report: Any, excinfo: Any) -> None:
        if report.failed and excinfo and not describe_report(report)["unexpectedPass"]:
            exception = doctests.unwrap(excinfo.value, test)
            if test.failure_stands(exception, _getframe()):
                self._undecided.pop(report.when, None)
                pause_for(report, exception, test)
            else:
                self._undecided[report.when] = exception
        # A report that is made during the call is a subtest's.
        is_final = report.when != "setup" and not self._is_in_call
        if is_final:
            jobs.collect()
        amend(report, test, is_final)

    @pytest.hookimpl(tryfirst=True, specname="pytest_runtest_logreport")
    def pytest_pause_before_logging(self, report: Any) -> None:
        test = self._test
        if test is None or not report.failed:
            return
        with contained:
            exception = self._undecided.pop(report.when, None)
            # A test that ran in a forked child has already paused there.
            is_unexplained = not test.has_failed and forks.count == self._forks
            if exception is not None or (
                is_unexplained and describe_report(report).get("unexpectedPass") is False
            ):
                pause_for(report, exception, test)
                amend(report, test, False)

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if self._test is None:
            for take in self._takers:
                take(report)
            return
        with contained:
            described = describe_report(report)
            if _is_plain_pass(described) and self._reports and _is_plain_pass(self._reports[-1]):
                self._reports[-1]["duration"] += described["duration"]
            else:
                self._reports.append(described)
            if report.when == "teardown" and report.user_properties:
                self._reports[-1]["properties"] = [
                    {"name": str(name), "value": str(value) if type(value) in _PLAIN else ""}
                    for name, value in report.user_properties
                ]
            if report.when == "teardown" and report.sections:
                self._output = output_of(report)


def _is_plain_pass(report: protocol.Report) -> bool:
    """The phases of a passing test are sent as one report."""
    return len(report) == 2 and report["outcome"] == "passed"
