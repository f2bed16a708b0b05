"""The pytest plugin for running: follows each test, and changes its report where the adapter says so."""

from __future__ import annotations

import sys
from typing import Any

import pytest

from _assertpoint.background import evidence
from _assertpoint.base.channel import Message, channel
from _assertpoint.base.frames import frames_from
from _assertpoint.base.session import Test, session
from _assertpoint.deciding import jobs
from _assertpoint.deciding.failures import post_mortem
from _assertpoint.deciding.report import settle
from _assertpoint.describing import comparison
from _assertpoint.frameworks.pytest import doctests
from _assertpoint.frameworks.pytest.items import ItemTest, describe_report, output_of
from _assertpoint.frameworks.pytest.wrappers import Wrapper, wrapper
from _assertpoint.frameworks.shared import lifecycle
from _assertpoint.libraries import known

_ECHOES = ("PytestUnhandledThreadExceptionWarning",)
_REPORTED_AT_SOURCE = (*_ECHOES, "PytestUnraisableExceptionWarning")


class Running:
    def __init__(self) -> None:
        self._test: ItemTest | None = None
        self._reports: list[Message] = []
        self._output: list[Message] = []
        self._is_in_call = False
        self._unless_rerun: list[BaseException] = []

    def pytest_configure(self) -> None:
        for name, adapt in known.adaptations.items():
            if name in sys.modules:
                adapt(sys.modules[name])

    @wrapper(tryfirst=True)
    def pytest_runtest_protocol(self, item: pytest.Item, nextitem: pytest.Item | None) -> Wrapper:
        self._test = test = ItemTest(item)
        self._reports, self._output = [], []
        lifecycle.begin(test, test.describe())
        try:
            result = yield
        except BaseException:
            # Ctrl+C and `pytest.exit` end the run without a verdict for this test.
            lifecycle.end(test, [], self._output)
            raise
        finally:
            self._test = None
        # An xdist worker may have to wait for its next test, and a failure may be the last thing that runs.
        next_begins = channel.is_root and nextitem is not None and not test.eventful
        lifecycle.end(test, self._reports, self._output, next_begins=next_begins)
        return result

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_setup(self) -> None:
        self._enter("setup")

    @pytest.hookimpl(hookwrapper=True, trylast=True)
    def pytest_runtest_call(self, item: Any) -> Wrapper:
        self._enter("call")
        if hasattr(getattr(item, "cls", None), "failureException"):
            session.test.case = getattr(item, "instance", None)
        self._is_in_call = True
        yield
        self._is_in_call = False
        session.test.phase = "call"

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_teardown(self) -> None:
        self._enter("teardown")

    def _enter(self, phase: Any) -> None:
        session.test.phase = phase
        evidence.watch_unraisable()

    @pytest.hookimpl(hookwrapper=True)
    def pytest_fixture_setup(self, fixturedef: Any) -> Wrapper:
        outer, session.in_shared_fixture = session.in_shared_fixture, fixturedef.scope != "function"
        yield
        session.in_shared_fixture = outer

    def pytest_assertrepr_compare(self, op: str, left: object, right: object) -> None:
        for frame in frames_from(sys._getframe()):
            if frame.f_code.co_name == "_call_reprcompare" and frame.f_back:
                comparison.remember(frame.f_back, (op, left, right))
                return

    def pytest_warning_recorded(self, warning_message: Any, when: str) -> None:
        if when == "runtest" and warning_message.category.__name__ not in _REPORTED_AT_SOURCE:
            evidence.note_warning(warning_message)

    @wrapper(tryfirst=True)
    def pytest_runtest_makereport(self, item: pytest.Item, call: Any) -> Wrapper:
        report = yield
        test = self._test
        if test is None or test.item is not item:
            return report
        if report.failed and call.excinfo and not describe_report(report)["unexpectedPass"]:
            exception = doctests.unwrap(call.excinfo.value, test)
            if test.may_be_rerun():
                self._unless_rerun.append(exception)
            else:
                post_mortem(exception, test, is_echo=test.eventful and type(exception).__name__ in _ECHOES)
        # A report that is made during the call is a subtest's.
        is_final = call.when != "setup" and not self._is_in_call
        if is_final:
            jobs.collect()
        _amend(report, test, is_final)
        return report

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if self._test is None:
            return
        if report.outcome == "rerun":  # type: ignore[comparison-overlap]
            self._reports.clear()
            self._unless_rerun.clear()
            lifecycle.begin(self._test, self._test.describe())
            return
        if report.failed and self._unless_rerun:
            post_mortem(self._unless_rerun.pop(0), self._test)
        described = describe_report(report)
        if _is_plain_pass(described) and self._reports and _is_plain_pass(self._reports[-1]):
            self._reports[-1]["duration"] += described["duration"]
        else:
            self._reports.append(described)
        if report.when == "teardown" and report.sections:
            self._output = output_of(report)


def _is_plain_pass(report: Message) -> bool:
    """The phases of a green test are sent as one."""
    return len(report) == 2 and report["outcome"] == "passed"


def _amend(report: Any, test: Test, is_final: bool) -> None:
    """So that pytest's own summary, `--exitfirst` and JUnit file agree with the verdict."""
    if report.passed and not is_final:
        return
    outcome = "passed" if report.passed else describe_report(report)["outcome"]
    change = settle(test, outcome, final=is_final)
    if not change:
        return
    report.assertpoint_original = describe_report(report)
    vars(report).pop("wasxfail", None)
    # A test whose setup failed must not be called.
    report.outcome = (
        "skipped" if (change["outcome"], report.when) == ("passed", "setup") else change["outcome"]
    )
    if report.outcome == "xfailed":
        report.outcome, report.wasxfail = "skipped", change["text"]
    elif report.outcome == "skipped":
        report.longrepr = (report.location[0], (report.location[1] or 0) + 1, f"Skipped: {change['text']}")
    else:
        report.longrepr = change["text"] if report.failed else None
