"""Follows a run of any runner that is built on unittest's suites and results."""

from __future__ import annotations

import sys
import traceback
import unittest
from functools import partial
from typing import Any

from _assertpoint import pristine
from _assertpoint.background import jobs
from _assertpoint.channel import Message
from _assertpoint.frameworks import cases, lifecycle
from _assertpoint.frameworks.streams import Transcript
from _assertpoint.patching import Original, around
from _assertpoint.reporting.failures import post_mortem
from _assertpoint.reporting.report import settle
from _assertpoint.reporting.values import OPERAND_LIMIT, cut, text_of
from _assertpoint.session import Test, session

_clock = pristine.modules["time"].perf_counter
_OUTCOMES = {
    "addSuccess": "passed",
    "addFailure": "failed",
    "addError": "errored",
    "addSkip": "skipped",
    "addExpectedFailure": "xfailed",
    "addUnexpectedSuccess": "xpassed",
}


def describe_case(case: Any) -> Message:
    kind, identity = type(case), case.id()
    if doctest := getattr(case, "_dt_test", None):
        line = {} if doctest.lineno is None else {"line": doctest.lineno + 1}
        return {"id": identity, "path": doctest.filename or "", "names": [doctest.name], **line}
    function = getattr(case, "_testFunc", None)
    place = cases.place_of(function or cases.method_of(case))
    if function and place:
        return {"id": identity, "path": place[0], "names": [place[2]], "line": place[1]}
    path = getattr(sys.modules.get(kind.__module__), "__file__", None) or ""
    names = [*kind.__qualname__.split("."), getattr(case, "_testMethodName", identity)]
    return {
        "id": identity,
        "path": path,
        "names": names,
        **({"line": place[1]} if place and place[0] == path else {}),
    }


def describe_error(exception: BaseException) -> Message:
    if isinstance(exception, unittest.SkipTest):
        return {"outcome": "skipped", "duration": 0, "reason": text_of(exception, str)}
    entry = exception.__traceback__
    while entry and _is_runner_frame(entry.tb_frame):
        entry = entry.tb_next
    text = "".join(traceback.format_exception(type(exception), exception, entry))
    return {"outcome": "errored", "duration": 0, "text": cut(text, OPERAND_LIMIT)}


def _is_runner_frame(frame: Any) -> bool:
    return "__unittest" in frame.f_globals or str(frame.f_globals.get("__name__")).startswith("_assertpoint")


class CaseTest(Test):
    def __init__(self, case: Any, transcript: Transcript) -> None:
        super().__init__(case.id())
        self.case = case
        self.place = cases.place_of(cases.method_of(case))
        self._method, self._owner = getattr(case, "_testMethodName", ""), type(case)
        self._expects_failure = cases.expects_failure(case)
        self._transcript = transcript

    def expects(self, exception: BaseException | None) -> bool:
        return self._expects_failure and (exception is None or self.phase == "call")

    def xfail_target(self) -> Message | None:
        return cases.xfail_target(
            getattr(self._owner, self._method, None), self._method, self._owner, "unittest"
        )

    def output(self) -> list[Message]:
        return self._transcript.sections()


class Recorder:
    """As in pytest, class and module fixtures count towards the first and the last test that they serve."""

    def __init__(self) -> None:
        self._result: Any = None
        self._test: CaseTest | None = None
        self._upcoming: Any = None
        self._reports: list[Message] = []
        self._fixture_reports: list[Message] = []
        self._started = 0.0
        self._is_recording = False
        self._transcript = Transcript()

    def watch_next_run(self) -> None:
        suite = unittest.TestSuite
        around(suite, "_handleModuleFixture", self._module_fixture)
        around(suite, "_handleModuleTearDown", self._module_teardown)
        around(suite, "_handleClassSetUp", self._class_setup)
        around(unittest.TestResult, "startTestRun", self._run_starts)

    def _run_starts(self, original: Original, result: Any) -> None:
        original(result)
        if self._result is not None:
            return
        self._result = result
        self._transcript.listen()
        self._add = {outcome: getattr(result, method) for method, outcome in _OUTCOMES.items()}
        for method, outcome in _OUTCOMES.items():
            around(result, method, partial(self._outcome_added, outcome))
        around(result, "addSubTest", self._subtest_added)
        around(result, "startTest", self._test_starts)
        around(result, "stopTest", self._test_stops)
        around(result, "stopTestRun", self._run_stops)

    def _module_fixture(self, original: Original, suite: Any, case: Any, result: Any) -> None:
        if result is self._result:
            self._upcoming = case
            if suite._get_previous_module(result) == type(case).__module__:
                self._begin()
        original(suite, case, result)
        session.in_shared_fixture = False

    def _module_teardown(self, original: Original, suite: Any, result: Any) -> None:
        original(suite, result)
        if result is self._result and self._upcoming is not None:
            self._begin()
            session.in_shared_fixture = True

    def _class_setup(self, original: Original, suite: Any, case: Any, result: Any) -> None:
        if result is not self._result:
            original(suite, case, result)
            return
        session.in_shared_fixture = True
        original(suite, case, result)
        session.in_shared_fixture = False
        if getattr(type(case), "_classSetupFailed", False) or result._moduleSetUpFailed:
            self._fixture_reports = self._reports = self._reports or list(self._fixture_reports)

    def _begin(self) -> None:
        case, self._upcoming = self._upcoming, None
        self._end()
        self._test, self._reports, self._started = CaseTest(case, self._transcript), [], _clock()
        lifecycle.begin(self._test, describe_case(case))

    def _end(self) -> None:
        if self._test is None:
            return
        jobs.collect()
        if self._reports:
            self._reports[0] = {**self._reports[0], "duration": _clock() - self._started}
        lifecycle.end(self._test, self._reports, self._transcript.take())
        self._test = None

    def _test_starts(self, original: Original, case: Any) -> None:
        if self._test is None or self._test.case is not case or self._test.phase != "setup":
            self._upcoming = case
            self._begin()
        original(case)

    def _test_stops(self, original: Original, case: Any) -> None:
        session.test.phase = "teardown"
        original(case)

    def _run_stops(self, original: Original) -> None:
        self._end()
        original()

    def _outcome_added(self, outcome: str, original: Original, case: Any, *details: Any) -> None:
        test = self._test
        if test is None or self._is_recording:
            original(case, *details)
            return
        is_subtest = hasattr(case, "_subDescription")
        change = self._record(test, outcome, details[0] if details else None, case if is_subtest else None)
        if not change:
            original(case, *details)
            return
        outcome, text = change["outcome"], change["text"]
        error = (
            details[0]
            if details and isinstance(details[0], tuple)
            else (AssertionError, AssertionError(text), None)
        )
        self._add[outcome](case, *{"passed": (), "skipped": (text,)}.get(outcome, (error,)))

    def _subtest_added(self, original: Original, case: Any, subtest: Any, error: Any) -> None:
        outcome = (
            "passed"
            if error is None
            else "failed"
            if issubclass(error[0], case.failureException)
            else "errored"
        )
        change = self._record(self._test, outcome, error, subtest) if self._test else None
        self._is_recording = True
        try:
            original(case, subtest, None if change else error)
        finally:
            self._is_recording = False

    def _record(self, test: Test, outcome: str, detail: Any, subtest: Any) -> Message:
        """Returns the adapter's change to the outcome, if any."""
        report: Message = {"outcome": outcome, "duration": 0}
        if outcome in ("failed", "errored"):
            if detail[1] is not None:
                post_mortem(detail[1], test)
            report["text"] = cut(self._result._exc_info_to_string(detail, test.case), OPERAND_LIMIT)
        elif outcome == "skipped":
            report["reason"] = text_of(detail, str)
        elif outcome == "xpassed":
            report["failsRun"] = True
        if subtest is not None:
            report["subtest"] = subtest._subDescription()
        else:
            jobs.collect()
        self._reports.append(report)
        return settle(test, outcome, final=subtest is None)
