"""Builds the failure details that the adapter gets for a captured exception."""

from __future__ import annotations

import sys
from _tracemalloc import is_tracing
from itertools import takewhile

from _assertpoint import protocol
from _assertpoint.base import settings
from _assertpoint.base.inspecting.names import Scope, leaves_of
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.source import sources
from _assertpoint.base.tracking import work as works
from _assertpoint.base.tracking.tests import MOST_CHECKED_RAISES
from _assertpoint.describing import plain
from _assertpoint.describing.capturing import CapturedException
from _assertpoint.describing.comparison import describe_comparison
from _assertpoint.describing.exceptions import describe_exception, describe_frame
from _assertpoint.describing.statements import describe_statement
from _assertpoint.describing.values import text_of

_WORKERS = ("future", "pool", "process", "subprocess")


def describe_failure(captured: CapturedException, *, is_plain: bool) -> protocol.FailureDetails:
    """If `is_plain` is true, values are described without calling their own methods."""
    with plain.only(is_plain):
        details = _describe(captured)
    # Python is about to print this same text, and not in the test's process, so `str` is safe to call.
    if is_plain and captured.work.source in _WORKERS and not channel.is_root:
        details["exception"]["message"] = text_of(captured.exception, str)
    return details


def _describe(captured: CapturedException) -> protocol.FailureDetails:
    is_evidence = captured.work.source in ("log", "unraisable", "warning")
    with_locals = captured.kind == "background" and not is_evidence
    exception = describe_exception(captured.exception, captured.entries, with_locals=with_locals)
    place = captured.work.started_at or captured.test.place
    if place and all(frame["library"] for frame in exception["frames"]):
        exception["frames"].insert(0, describe_frame(*place))
    # Evidence never pauses, and a test can have a lot of evidence, so skip this lookup.
    target = None if is_evidence else _xfail_target(captured)
    details: protocol.FailureDetails = {
        "id": works.new_id(),
        "testId": captured.test.id,
        "kind": captured.kind,
        "phase": captured.test.phase,
        "live": captured.frame is not None,
        "evidence": False,
        "origin": _origin(captured),
        "exception": exception,
        "output": [],
        "remarks": _limits_met(captured),
        "unavailable": {} if is_evidence else _unavailable(captured, target),
    }
    if comparison := describe_comparison(leaves_of(captured.exception)[0], captured.entries):
        details["comparison"] = comparison
    if statement := _statement(captured, exception["frames"]):
        details["statement"] = statement
    if raised_at := _raised_at(captured):
        details["raisedAt"] = raised_at
    if captured.has_missed_edit:
        details["missedEdit"] = True
    if captured.kind != "background" or captured.frame:
        details["output"] = captured.test.output()
    if target:
        details["xfailTarget"] = target
    return details


def _limits_met(captured: CapturedException) -> list[str]:
    """Explains which limits made this pause show less than usual."""
    test, remarks = captured.test, []
    ended = takewhile(lambda entry: entry.frame is not captured.frame, reversed(captured.entries))
    for entry in ended if test.raised_at else ():
        place = (
            entry.path,
            entry.frame.f_code.co_firstlineno,
            entry.instruction,
            id(type(captured.exception)),
        )
        if test.raised_at.get(place, 0) > MOST_CHECKED_RAISES:
            remarks.append(
                f"Line {entry.line} of `{entry.frame.f_code.co_name}` had more than {MOST_CHECKED_RAISES} "
                "such exceptions in this test, so Assertpoint stopped checking them there. "
                "That function has ended, and its clean-ups have run."
            )
            break
    if is_tracing() and captured.frame and (top := captured.top()) and top.frame is not captured.frame:
        remarks.append(
            "tracemalloc is measuring memory, so Assertpoint waited for this exception to reach the test. "
            f"`{top.frame.f_code.co_name}` has ended, and its clean-ups have run."
        )
    if test.inspects_heap:
        remarks.append("This test was not recorded: it inspects Python's heap and would see the recording.")
    return remarks


def _origin(captured: CapturedException) -> protocol.Origin:
    work = captured.work
    ran_in = work.ran_in or works.whereabouts()
    origin: protocol.Origin = {"pid": ran_in.pid, "thread": ran_in.thread, "source": work.source}
    if ran_in.process is not None:
        origin["process"] = ran_in.process
    if ran_in.task is not None:
        origin["task"] = ran_in.task
    if work.started_at:
        origin["startedAt"] = describe_frame(*work.started_at)
    return origin


def _statement(captured: CapturedException, frames: list[protocol.Frame]) -> protocol.Statement | None:
    entry = (
        next((entry for entry in reversed(captured.entries) if sources.is_test(entry.path)), None)
        or captured.top()
    )
    if entry:
        return describe_statement(entry.path, entry.line, Scope.of(entry.frame))
    frame = next((frame for frame in reversed(frames) if not frame["library"]), None)
    return describe_statement(frame["path"], frame["line"], None) if frame else None


def _raised_at(captured: CapturedException) -> protocol.Statement | None:
    top = captured.top()
    if (
        top is None
        or sources.is_test(top.path)
        or not any(sources.is_test(entry.path) for entry in captured.entries)
    ):
        return None
    return describe_statement(top.path, top.line, Scope.of(top.frame))


def _xfail_target(captured: CapturedException) -> protocol.XfailTarget | None:
    target = captured.test.xfail_target()
    if captured.is_wrapped:
        return target
    kind = type(captured.exception)
    if target and kind is getattr(getattr(sys.modules.get("pytest"), "fail", None), "Exception", None):
        return {**target, "raises": {"module": "pytest", "name": "fail.Exception"}}
    importable = getattr(sys.modules.get(kind.__module__), kind.__qualname__, None) is kind
    if target and importable and captured.kind != "background" and kind.__module__ != "__main__":
        return {**target, "raises": {"module": kind.__module__, "name": kind.__qualname__}}
    return target


def _unavailable(
    captured: CapturedException, target: protocol.XfailTarget | None
) -> protocol.UnavailableActions:
    reasons = _obstacles(captured, target)
    if settings.options.get("framework") == "program":
        reasons["restartTest"] = "A script has no tests. Use Restart."
    return reasons


def _obstacles(
    captured: CapturedException, target: protocol.XfailTarget | None
) -> protocol.UnavailableActions:
    if captured.kind == "caught":
        reason = "The code catches this exception itself, so nothing has failed."
        return {"skip": reason, "skipAlways": reason, "retry": reason, "xfail": reason, "skipTest": reason}
    reasons: protocol.UnavailableActions = {}
    if captured.site is None:
        reason = (
            "This thread is not running a statement of the test, so there is none to skip or repeat."
            if captured.frame
            else "The code that failed has already ended, so it cannot continue."
        )
        reasons["skip"] = reasons["skipAlways"] = reasons["retry"] = reason
    elif not captured.site.is_repeatable:
        reasons["retry"] = "Only a simple statement or a with block can be run again."
    phase = captured.test.phase
    if captured.test.id is None or phase == "import":
        reasons["xfail"] = reasons["skipTest"] = "No test is running."
    elif target is None:
        reasons["xfail"] = (
            captured.test.no_xfail_reason or "This test has no function to put an xfail marker on."
        )
    elif captured.kind != "background" and (
        phase == "teardown" or (phase, target["style"]) == ("setup", "unittest")
    ):
        reasons["xfail"] = f"A marker does not cover a failure in {phase}."
    return reasons
