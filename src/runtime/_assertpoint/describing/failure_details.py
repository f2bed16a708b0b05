"""The details: what the adapter gets to know of an captured."""

from __future__ import annotations

import sys
from itertools import takewhile

from _assertpoint.base.inspecting.names import Scope, leaves_of
from _assertpoint.base.messaging.channel import Message, channel, without_none
from _assertpoint.base.source import sources
from _assertpoint.base.tracking import work as works
from _assertpoint.base.tracking.session import MOST_CHECKED_RAISES, session
from _assertpoint.describing import plain
from _assertpoint.describing.capturing import CapturedException
from _assertpoint.describing.comparison import describe_comparison
from _assertpoint.describing.exceptions import describe_exception, describe_frame
from _assertpoint.describing.statements import describe_statement
from _assertpoint.describing.values import text_of

_WORKERS = ("future", "pool", "process", "subprocess")


def describe_failure(captured: CapturedException, *, is_plain: bool) -> Message:
    """If `is_plain`, values are described without a call of their own methods."""
    with plain.only(is_plain):
        details = _describe(captured)
    # Python is about to print this very text, in a process that is not the test's.
    if is_plain and captured.work.source in _WORKERS and not channel.is_root:
        details["exception"]["message"] = text_of(captured.exception, str)
    return details


def _describe(captured: CapturedException) -> Message:
    is_evidence = captured.work.source in ("log", "unraisable", "warning")
    with_locals = captured.kind == "background" and not is_evidence
    exception = describe_exception(captured.exception, captured.entries, with_locals=with_locals)
    place = captured.work.started_at or captured.test.place
    if place and all(frame["library"] for frame in exception["frames"]):
        exception["frames"].insert(0, describe_frame(*place))
    # Evidence never pauses, and a test can have much of it.
    target = None if is_evidence else _xfail_target(captured)
    details: Message = {
        "id": works.new_id(),
        "testId": captured.test.id,
        "kind": captured.kind,
        "phase": captured.test.phase,
        "live": captured.frame is not None,
        "evidence": False,
        "origin": _origin(captured),
        "exception": exception,
        "comparison": describe_comparison(leaves_of(captured.exception)[0], captured.entries),
        "statement": _statement(captured, exception["frames"]),
        "raisedAt": _raised_at(captured),
        "missedEdit": captured.has_missed_edit or None,
        "output": captured.test.output() if captured.kind != "background" or captured.frame else [],
        "remarks": _limits_met(captured),
        "unavailable": {} if is_evidence else _unavailable(captured, target),
        "xfailTarget": target,
    }
    return without_none(details)


def _limits_met(captured: CapturedException) -> list[str]:
    """Says why this pause has less than it could have."""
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
    if test.inspects_heap:
        remarks.append("This test inspects Python's heap, where it would find a recording, so it has none.")
    return remarks


def _origin(captured: CapturedException) -> Message:
    started_at = captured.work.started_at
    origin = {**works.whereabouts(), **captured.work.ran_in, "source": captured.work.source}
    return without_none({**origin, "startedAt": describe_frame(*started_at) if started_at else None})


def _statement(captured: CapturedException, frames: list[Message]) -> Message | None:
    entry = (
        next((entry for entry in reversed(captured.entries) if sources.is_test(entry.path)), None)
        or captured.top()
    )
    if entry:
        return describe_statement(entry.path, entry.line, Scope.of(entry.frame))
    frame = next((frame for frame in reversed(frames) if not frame["library"]), None)
    return describe_statement(frame["path"], frame["line"], None) if frame else None


def _raised_at(captured: CapturedException) -> Message | None:
    top = captured.top()
    if (
        top is None
        or sources.is_test(top.path)
        or not any(sources.is_test(entry.path) for entry in captured.entries)
    ):
        return None
    return describe_statement(top.path, top.line, Scope.of(top.frame))


def _xfail_target(captured: CapturedException) -> Message | None:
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


def _unavailable(captured: CapturedException, target: Message | None) -> dict[str, str]:
    reasons = _obstacles(captured, target)
    if session.options.get("framework") == "program":
        reasons["restartTest"] = "A script has no tests. Use Restart."
    return reasons


def _obstacles(captured: CapturedException, target: Message | None) -> dict[str, str]:
    if captured.kind == "caught":
        reason = "The code catches this exception itself, so nothing has failed."
        return dict.fromkeys(("skip", "skipAlways", "retry", "xfail", "skipTest"), reason)
    reasons: dict[str, str] = {}
    if captured.site is None:
        reason = "The code that failed has already ended, so it cannot go on."
        reasons.update(skip=reason, skipAlways=reason, retry=reason)
    elif not captured.site[2]:
        reasons["retry"] = "Only a simple statement or a with block can be run again."
    phase = captured.test.phase
    if captured.test.id is None or phase == "import":
        reasons.update(dict.fromkeys(("xfail", "skipTest"), "No test is running."))
    elif target is None:
        reasons["xfail"] = (
            captured.test.no_xfail_reason or "This test has no function that could take a marker."
        )
    elif captured.kind != "background" and (
        phase == "teardown" or (phase, target["style"]) == ("setup", "unittest")
    ):
        reasons["xfail"] = f"A marker does not cover a failure in {phase}."
    return reasons
