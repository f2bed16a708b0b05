"""The observation: what the adapter gets to know of an incident."""

from __future__ import annotations

import sys
from itertools import takewhile

from _assertpoint.base.inspecting.names import Scope, leaves_of
from _assertpoint.base.messaging.channel import Message, channel, without_none
from _assertpoint.base.source import sources
from _assertpoint.base.tracking import work as works
from _assertpoint.base.tracking.session import MOST_CHECKED_RAISES, session
from _assertpoint.describing import plain
from _assertpoint.describing.comparison import describe_comparison
from _assertpoint.describing.exceptions import describe_exception, describe_frame
from _assertpoint.describing.incidents import Incident
from _assertpoint.describing.statements import describe_statement
from _assertpoint.describing.values import text_of

_WORKERS = ("future", "pool", "process", "subprocess")


def observe(incident: Incident, *, is_plain: bool) -> Message:
    """If `is_plain`, values are described without a call of their own methods."""
    with plain.only(is_plain):
        observation = _observe(incident)
    # Python is about to print this very text, in a process that is not the test's.
    if is_plain and incident.work.source in _WORKERS and not channel.is_root:
        observation["exception"]["message"] = text_of(incident.exception, str)
    return observation


def _observe(incident: Incident) -> Message:
    is_evidence = incident.work.source in ("log", "unraisable", "warning")
    with_locals = incident.kind == "background" and not is_evidence
    exception = describe_exception(incident.exception, incident.steps, with_locals=with_locals)
    place = incident.work.started_at or incident.test.place
    if place and all(frame["library"] for frame in exception["frames"]):
        exception["frames"].insert(0, describe_frame(*place))
    # Evidence never pauses, and a test can have much of it.
    target = None if is_evidence else _xfail_target(incident)
    observation: Message = {
        "id": works.new_id(),
        "testId": incident.test.id,
        "kind": incident.kind,
        "phase": incident.test.phase,
        "live": incident.frame is not None,
        "evidence": False,
        "origin": _origin(incident),
        "exception": exception,
        "comparison": describe_comparison(leaves_of(incident.exception)[0], incident.steps),
        "statement": _statement(incident, exception["frames"]),
        "raisedAt": _raised_at(incident),
        "missedEdit": incident.has_missed_edit or None,
        "output": incident.test.output() if incident.kind != "background" or incident.frame else [],
        "remarks": _limits_met(incident),
        "unavailable": {} if is_evidence else _unavailable(incident, target),
        "xfailTarget": target,
    }
    return without_none(observation)


def _limits_met(incident: Incident) -> list[str]:
    """Says why this pause has less than it could have."""
    test, remarks = incident.test, []
    ended = takewhile(lambda step: step.frame is not incident.frame, reversed(incident.steps))
    for step in ended if test.raised_at else ():
        place = (step.path, step.frame.f_code.co_firstlineno, step.instruction, id(type(incident.exception)))
        if test.raised_at.get(place, 0) > MOST_CHECKED_RAISES:
            remarks.append(
                f"Line {step.line} of `{step.frame.f_code.co_name}` had more than {MOST_CHECKED_RAISES} "
                "such exceptions in this test, so Assertpoint stopped checking them there. "
                "That function has ended, and its clean-ups have run."
            )
            break
    if test.inspects_heap:
        remarks.append("This test inspects Python's heap, where it would find a recording, so it has none.")
    return remarks


def _origin(incident: Incident) -> Message:
    started_at = incident.work.started_at
    origin = {**works.whereabouts(), **incident.work.ran_in, "source": incident.work.source}
    return without_none({**origin, "startedAt": describe_frame(*started_at) if started_at else None})


def _statement(incident: Incident, frames: list[Message]) -> Message | None:
    step = (
        next((step for step in reversed(incident.steps) if sources.is_test(step.path)), None)
        or incident.top()
    )
    if step:
        return describe_statement(step.path, step.line, Scope.of(step.frame))
    frame = next((frame for frame in reversed(frames) if not frame["library"]), None)
    return describe_statement(frame["path"], frame["line"], None) if frame else None


def _raised_at(incident: Incident) -> Message | None:
    top = incident.top()
    if (
        top is None
        or sources.is_test(top.path)
        or not any(sources.is_test(step.path) for step in incident.steps)
    ):
        return None
    return describe_statement(top.path, top.line, Scope.of(top.frame))


def _xfail_target(incident: Incident) -> Message | None:
    target = incident.test.xfail_target()
    if incident.is_wrapped:
        return target
    kind = type(incident.exception)
    if target and kind is getattr(getattr(sys.modules.get("pytest"), "fail", None), "Exception", None):
        return {**target, "raises": {"module": "pytest", "name": "fail.Exception"}}
    importable = getattr(sys.modules.get(kind.__module__), kind.__qualname__, None) is kind
    if target and importable and incident.kind != "background" and kind.__module__ != "__main__":
        return {**target, "raises": {"module": kind.__module__, "name": kind.__qualname__}}
    return target


def _unavailable(incident: Incident, target: Message | None) -> dict[str, str]:
    reasons = _obstacles(incident, target)
    if session.options.get("framework") == "program":
        reasons["restartTest"] = "A script has no tests. Use Restart."
    return reasons


def _obstacles(incident: Incident, target: Message | None) -> dict[str, str]:
    if incident.kind == "caught":
        reason = "The code catches this exception itself, so nothing has failed."
        return dict.fromkeys(("skip", "skipAlways", "retry", "xfail", "skipTest"), reason)
    reasons: dict[str, str] = {}
    if incident.site is None:
        reason = "The code that failed has already ended, so it cannot go on."
        reasons.update(skip=reason, skipAlways=reason, retry=reason)
    elif not incident.site[2]:
        reasons["retry"] = "Only a simple statement or a with block can be run again."
    phase = incident.test.phase
    if incident.test.id is None or phase == "import":
        reasons.update(dict.fromkeys(("xfail", "skipTest"), "No test is running."))
    elif target is None:
        reasons["xfail"] = (
            incident.test.no_xfail_reason or "This test has no function that could take a marker."
        )
    elif incident.kind != "background" and (
        phase == "teardown" or (phase, target["style"]) == ("setup", "unittest")
    ):
        reasons["xfail"] = f"A marker does not cover a failure in {phase}."
    return reasons
