"""Follows a run of nose2, whose plugins decide the outcomes."""

from __future__ import annotations

import sys
import unittest
from functools import partial
from importlib import import_module
from typing import Any

from _assertpoint import protocol
from _assertpoint.base.patching.wrapping import Original, around
from _assertpoint.frameworks.nose2.identity import identify
from _assertpoint.frameworks.unittest.listening import RunListener, outcome_of
from _assertpoint.frameworks.unittest.selection import flatten

__unittest = True

#: nose2's outcome, and whether that was expected.
_EVENTS: dict[protocol.Outcome, tuple[str, bool]] = {
    "passed": ("passed", True),
    "xpassed": ("passed", False),
    "failed": ("failed", False),
    "xfailed": ("failed", True),
    "errored": ("error", False),
    "skipped": ("skipped", False),
}
_OUTCOMES = {event: outcome for outcome, event in _EVENTS.items()}


def _failure(text: str) -> Any:
    """nose2 cannot print an exception that has no traceback."""
    try:
        raise AssertionError(text)
    except AssertionError:
        return sys.exc_info()


class Nose2Listener(RunListener):
    unexpected_pass_fails_run = False

    def __init__(self, nose2_session: Any) -> None:
        super().__init__(identify)
        self._hooks = nose2_session.hooks
        for plugin in self._hooks.setTestOutcome.plugins:
            self.skipping.update(getattr(plugin, "treatAsSkip", ()))

    def _listen_for_outcomes(self, result: Any) -> None:
        # Register last, so that the other plugins have already set the outcome.
        self._hooks.register("setTestOutcome", self)
        self._hooks.testOutcome.plugins.insert(0, self)
        around(import_module("nose2.suite").LayerSuite, "_safeMethodCall", self._layer_fixture)

    def _describe_error(self, error: Any, case: Any) -> str:
        if error[2] is None:
            # nose2 cannot print an exception that has no traceback.
            return f"{error[0].__name__}: {error[1]}"
        return str(import_module("nose2.util").exc_info_to_string(error, case))

    def setTestOutcome(self, event: Any) -> None:
        if self._test is None:
            return
        subtest = event.test if hasattr(event.test, "_subDescription") else None
        outcome = _OUTCOMES.get((event.outcome, event.expected), "passed")
        if event.outcome == "subtest":
            outcome = outcome_of(event.exc_info, subtest)
        detail = event.reason or "" if outcome == "skipped" else event.exc_info
        if outcome in ("failed", "errored") and not detail:
            detail = _failure(event.reason or event.longLabel)
        change = self._record(self._test, outcome, detail, subtest)
        if not change:
            if outcome in ("failed", "errored"):
                stops_run = getattr(event.result, "failfast", False) and not event.result.shouldStop
                self._counted.add(self._test.id, partial(self._withdraw_event, event, stops_run))
            return
        if event.outcome == "subtest" or change["outcome"] in ("passed", "skipped"):
            event.exc_info = None
        elif not event.exc_info:
            event.exc_info = _failure(change["text"])
        if event.outcome != "subtest":
            event.outcome, event.expected = _EVENTS[change["outcome"]]
            event.reason = change["text"] if event.outcome == "skipped" else None

    def testOutcome(self, event: Any) -> None:
        """No reporter is to hear of an attempt that was given up."""
        if self._test is not None and self._test.is_restarting:
            event.handled = True

    def _uncount_attempt(self) -> None:
        """nose2's reporter and its JUnit plugin each count the tests that start."""
        for plugin in self._hooks.startTest.plugins:
            for counter in {"testsRun", "numtests"}.intersection(vars(plugin)):
                vars(plugin)[counter] -= 1

    def _withdraw_event(self, event: Any, has_stopped_run: bool) -> None:
        """nose2's reporter keeps the events, and judges the run by them."""
        for plugin in self._hooks.wasSuccessful.plugins:
            for events in getattr(plugin, "reportCategories", {}).values():
                self._withdraw(events, event, has_stopped_run)

    def _layer_fixture(self, original: Original, layer: Any, method: Any, result: Any, *tests: Any) -> Any:
        """A layer's fixtures belong to the tests that use them, as a class's fixtures do."""
        is_layer_setup = method.__name__ == "setUp"
        served = list(flatten(layer)) if is_layer_setup else tests if method.__name__ == "setUpTest" else ()
        if result is not self._result or not served or isinstance(served[0], unittest.BaseTestSuite):
            return original(layer, method, result, *tests)
        self._prepare(served[0])
        self._note_shared_fixture(is_running=is_layer_setup)
        has_worked = original(layer, method, result, *tests)
        self._note_shared_fixture(is_running=False)
        reports = list(self._reports)
        for case in () if has_worked else served[1:]:
            self._prepare(case)
            self._reports += reports
        return has_worked
