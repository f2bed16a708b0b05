"""Follows a run of any runner that is built on unittest's suites and results."""

from __future__ import annotations

import unittest
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from types import FrameType
from typing import Any

from _assertpoint import protocol
from _assertpoint.base import settings
from _assertpoint.base.inspecting.frames import entries_of, hooked_frames
from _assertpoint.base.inspecting.names import instance_dict
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.messaging.faults import contained
from _assertpoint.base.patching.fitting import AllOrNothing
from _assertpoint.base.patching.hooks import Around, inside
from _assertpoint.base.patching.wrapping import Original, around
from _assertpoint.base.tracking import lasting, session
from _assertpoint.base.tracking.tests import Test
from _assertpoint.base.unmocked import pristine
from _assertpoint.deciding import jobs
from _assertpoint.deciding.failures import post_mortem
from _assertpoint.deciding.report import ask_for_verdict
from _assertpoint.describing.values import OPERAND_LIMIT, cut, text_of
from _assertpoint.frameworks.shared import cases, lifecycle
from _assertpoint.frameworks.shared.adapting import adapt_libraries
from _assertpoint.frameworks.shared.counted_failures import CountedFailures
from _assertpoint.frameworks.shared.restatements import pause_for_restated_case
from _assertpoint.frameworks.unittest import whole_run
from _assertpoint.frameworks.unittest.identity import Identify, Identity, identify
from _assertpoint.frameworks.unittest.streams import Transcript

__unittest = True

_clock = pristine.modules["time"].perf_counter
_OUTCOMES: dict[str, protocol.Outcome] = {
    "addSuccess": "passed",
    "addFailure": "failed",
    "addError": "errored",
    "addSkip": "skipped",
    "addExpectedFailure": "xfailed",
    "addUnexpectedSuccess": "xpassed",
}


class CaseTest(Test):
    def __init__(self, case: Any, identity: Identity, transcript: Transcript, skipping: set[str]) -> None:
        super().__init__(identity.id)
        self.case, self.place, self.no_xfail_reason = case, identity.place, identity.no_xfail_reason
        self._identity, self._transcript, self._skipping = identity, transcript, skipping
        self._expects_failure = cases.expects_failure(case)
        #: Between `startTest` and `stopTest`.
        self.is_in_run = False
        #: A fixture of its class, module or layer is being set up.
        self.is_in_shared_fixture = False

    def in_shared_fixture(self) -> bool:
        return self.is_in_shared_fixture

    def expects(self, exception: BaseException | None) -> bool:
        if type(exception).__name__ in self._skipping:
            return True
        return self._expects_failure and (exception is None or self.phase == "call")

    def is_failed_by(self, exception: BaseException, runner: FrameType | None) -> bool:
        # unittest's `run` sets `_outcome` and reports its phases to us. A custom `run` does neither.
        if self.is_in_run and instance_dict(self.case).get("_outcome") is None:
            names = {frame.f_code.co_name for frame in hooked_frames()}
            self.phase = "setup" if "setUp" in names else "teardown" if "tearDown" in names else "call"
        return super().is_failed_by(exception, runner)

    def xfail_target(self) -> protocol.XfailTarget | None:
        return self._identity.xfail_target()

    def output(self) -> list[protocol.OutputSection]:
        return self._transcript.sections()


def at_next_call(owner: Any, name: str, replacement: Callable[..., Any]) -> None:
    """Like `around`, but only for the next call, so that runs that the tests start are not affected."""
    own = vars(owner).get(name)

    def once(original: Original, *args: Any, **kwargs: Any) -> Any:
        setattr(owner, name, own) if own else delattr(owner, name)
        return replacement(original, *args, **kwargs)

    around(owner, name, once)


def outcome_of(error: Any, case: Any) -> protocol.Outcome:
    if error is None:
        return "passed"
    return "failed" if issubclass(error[0], case.failureException) else "errored"


def _pause_for(exception: BaseException, test: Test) -> None:
    """A custom `run` may report a new exception whose message is the real traceback."""
    is_unraised = exception.__traceback__ is None
    if not (is_unraised and pause_for_restated_case(exception, text_of(exception, str), test)):
        post_mortem(exception, test)


class RunListener:
    """As in pytest, class and module fixtures belong to the first and the last test that use them."""

    unexpected_pass_fails_run = True

    def __init__(self, identify: Identify = identify) -> None:
        self._identify = identify
        #: Names of exception classes that the runner treats as a skip.
        self.skipping: set[str] = set()
        self._result: Any = None
        self._test: CaseTest | None = None
        self._upcoming: Any = None
        self._reports: list[protocol.Report] = []
        self._fixture_reports: list[protocol.Report] = []
        self._started = 0.0
        self._is_adding_subtest = False
        self._transcript = Transcript()
        self._counted = CountedFailures()

    @property
    def has_run(self) -> bool:
        return self._result is not None

    def watch_next_run(self) -> None:
        if settings.options["workers"]:
            message = '"workers" needs pytest, so the tests run one after another.'
            channel.send({"type": "notice", "message": message})
        cases.install()
        adapt_libraries()
        methods = vars(unittest.TestSuite)
        with AllOrNothing("unittest's class and module fixtures"):
            inside(methods["_handleModuleFixture"], self._module_fixture)
            inside(methods["_handleModuleTearDown"], self._module_teardown)
            inside(methods["_handleClassSetUp"], self._class_setup)
        # Not every runner calls `startTestRun`.
        inside(methods["run"], {"test(result)": self._run_case, "": self._run})

    def _run(self, result: Any) -> Around:
        if self.has_run:
            return
        self._result = result
        with contained:
            whole_run.add_earlier_results(result)
        self._transcript.listen()
        around(result, "startTest", self._test_starts)
        around(result, "stopTest", self._test_stops)
        self._listen_for_outcomes(result)
        if (yield None) is None:
            self._end()
            self._counted.withdraw_all_not_failing()
            with contained:
                whole_run.add_earlier_results(result)

    def _run_case(self, test: Any, result: Any) -> Around:
        """For Restart test, the case runs again as it was before its first attempt."""
        if result is not self._result or not settings.options["debug"]:
            return
        run, before = test.__call__, dict(instance_dict(test))
        if (yield None) is not None:
            return
        while self._test is not None and self._test.is_restarting and self._test.case is test:
            self._counted.withdraw(self._test.id)
            lifecycle.leave(self._test)
            self._transcript.take()
            self._test = None
            instance_dict(test).clear()
            instance_dict(test).update(before)
            self._uncount_attempt()
            run(result)

    def _uncount_attempt(self) -> None:
        self._result.testsRun = getattr(self._result, "testsRun", 1) - 1

    def _listen_for_outcomes(self, result: Any) -> None:
        self._add = {outcome: getattr(result, method) for method, outcome in _OUTCOMES.items()}
        for method, outcome in _OUTCOMES.items():
            around(result, method, partial(self._outcome_added, outcome))
        around(result, "addSubTest", self._subtest_added)

    def _describe_error(self, error: Any, case: Any) -> str:
        return str(self._result._exc_info_to_string(error, case))

    def _module_fixture(self, test: Any, result: Any) -> Around:
        if result is not self._result:
            return
        self._upcoming = test
        if getattr(getattr(result, "_previousTestClass", None), "__module__", None) == type(test).__module__:
            self._begin()
        yield None
        self._note_shared_fixture(is_running=False)

    def _module_teardown(self, result: Any) -> Around:
        yield None
        if result is self._result and self._upcoming is not None:
            self._begin()
            self._note_shared_fixture(is_running=True)

    def _class_setup(self, test: Any, result: Any) -> Around:
        if result is not self._result:
            return
        self._note_shared_fixture(is_running=True)
        yield None
        self._note_shared_fixture(is_running=False)
        if getattr(type(test), "_classSetupFailed", False) or result._moduleSetUpFailed:
            self._fixture_reports = self._reports = self._reports or list(self._fixture_reports)

    def _note_shared_fixture(self, *, is_running: bool) -> None:
        if self._test:
            self._test.is_in_shared_fixture = is_running
            if is_running:
                lasting.begin_shared_fixture(type(self._test.case))

    def _begin(self) -> None:
        case, self._upcoming = self._upcoming, None
        self._end(next_begins=True)
        identity = self._identify(case)
        self._test = CaseTest(case, identity, self._transcript, self.skipping)
        self._test.result = self._result
        self._reports, self._started = [], _clock()
        lifecycle.begin(self._test, identity.describe())

    def _prepare(self, case: Any) -> None:
        """Makes the case the running test, unless one of its fixtures has already done so."""
        if self._test is None or self._test.case is not case or self._test.phase != "setup":
            self._upcoming = case
            self._begin()

    def _end(self, *, next_begins: bool = False) -> None:
        if self._test is None:
            return
        jobs.collect()
        self._counted.withdraw_unless_failing(self._test.id)
        if self._reports:
            self._reports[0] = {**self._reports[0], "duration": _clock() - self._started}
        lifecycle.end(self._test, self._reports, self._transcript.take(), next_begins=next_begins)
        self._test = None

    def _test_starts(self, original: Original, case: Any) -> None:
        with contained:
            if not whole_run.is_earlier(case):
                self._prepare(case)
        if self._test:
            self._test.is_in_run = True
        original(case)
        self._transcript.listen_to_buffers()

    def _test_stops(self, original: Original, case: Any) -> None:
        session.test.phase = "teardown"
        if self._test:
            self._test.is_in_run = False
        original(case)
        with contained:
            # The suite is about to ask whether `failfast` has stopped the run.
            if self._test and self._result.shouldStop:
                self._counted.withdraw_unless_failing(self._test.id)

    @contextmanager
    def _counting(self) -> Iterator[None]:
        """Records the failures that the result gets in this block, so that they can be withdrawn."""
        result, test_id = self._result, session.test.id
        lists = [each for name in ("failures", "errors") if type(each := getattr(result, name, None)) is list]
        lengths, was_stopping = list(map(len, lists)), getattr(result, "shouldStop", True)
        yield
        has_stopped = not was_stopping and result.shouldStop
        for entries, length in zip(lists, lengths, strict=True):
            for entry in entries[length:]:
                self._counted.add(test_id, partial(self._withdraw, entries, entry, has_stopped))

    def _withdraw(self, entries: list[Any], entry: Any, has_stopped_run: bool) -> None:
        entries[:] = [each for each in entries if each is not entry]
        if has_stopped_run:
            self._result.shouldStop = False

    def _outcome_added(self, outcome: protocol.Outcome, original: Original, case: Any, *details: Any) -> None:
        test = self._test
        if test is None or self._is_adding_subtest:
            original(case, *details)
            return
        is_subtest = hasattr(case, "_subDescription")
        change = self._record(test, outcome, details[0] if details else None, case if is_subtest else None)
        if test.is_restarting:
            return
        if not change:
            with self._counting():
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
        change = self._record(self._test, outcome_of(error, case), error, subtest) if self._test else None
        self._is_adding_subtest = True
        try:
            with self._counting():
                original(case, subtest, None if change else error)
        finally:
            self._is_adding_subtest = False

    def _record(
        self, test: Test, outcome: protocol.Outcome, detail: Any, subtest: Any
    ) -> protocol.VerdictChange:
        """Returns the adapter's change to the outcome, if any."""
        with contained:
            return self._add_report(test, outcome, detail, subtest)
        self._reports.append({"outcome": outcome, "duration": 0})
        return {}

    def _add_report(
        self, test: Test, outcome: protocol.Outcome, detail: Any, subtest: Any
    ) -> protocol.VerdictChange:
        report: protocol.Report = {"outcome": outcome, "duration": 0}
        if outcome in ("failed", "errored"):
            if detail[1] is not None:
                # A test case with a custom `run` does not report its phases.
                names = (entry.frame.f_code.co_name for entry in entries_of(detail[1].__traceback__))
                if test.phase == "setup" and test.place and test.place[2] in names:
                    test.phase = "call"
                _pause_for(detail[1], test)
            report["text"] = cut(self._describe_error(detail, test.case), OPERAND_LIMIT)
        elif outcome == "skipped":
            report["reason"] = text_of(detail, str)
        elif outcome == "xpassed":
            report["failsRun"] = self.unexpected_pass_fails_run
        if subtest is not None:
            report["subtest"] = subtest._subDescription()
        else:
            jobs.collect()
        self._reports.append(report)
        return ask_for_verdict(test, outcome, final=subtest is None)
