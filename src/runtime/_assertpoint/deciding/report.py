"""Reports an exception to the adapter, and pauses for as long as the adapter asks."""

from __future__ import annotations

import sys
from _thread import get_ident
from collections import deque
from collections.abc import Callable
from types import FrameType

from _assertpoint import protocol
from _assertpoint.base.hints import TYPE_CHECKING, T
from _assertpoint.base.inspecting.frames import TracebackEntry
from _assertpoint.base.inspecting.names import is_a
from _assertpoint.base.messaging import faults
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.tracking import session
from _assertpoint.base.tracking.tests import Test
from _assertpoint.base.unmocked import pristine
from _assertpoint.base.unmocked.unseen import busy
from _assertpoint.debugger import stops, tracing
from _assertpoint.deciding import conditions, pausing, raise_site
from _assertpoint.describing import failure_details
from _assertpoint.recording import control as recording

if TYPE_CHECKING:
    from _assertpoint.describing.capturing import CapturedException

#: After these actions the exception is dropped, and the code that raised it continues.
GOES_ON = ("skip", "skipAlways", "retry")
MOST_BACKGROUND_EXCEPTIONS = 1000
_STACK_ROOM = 300
_PATIENCE = 0.5
_clock = pristine.modules["time"]

#: Evidence waits here, because its hooks can interrupt anything, even a write to the channel.
_evidence: deque[protocol.FailureMessage] = deque()


def shielded(action: Callable[[], T]) -> T | None:
    """Runs runtime code on a user's thread. An internal error in that code must not affect the test."""
    thread = get_ident()
    if thread in busy:
        return None
    busy.add(thread)
    stands_aside = False
    try:
        stands_aside = recording.stand_aside()
        return tracing.call_untraced(action)
    except RecursionError:
        raise
    except Exception:
        faults.tell()
        return None
    finally:
        busy.discard(thread)
        if stands_aside:
            recording.come_back()


def has_room(test: Test) -> bool:
    test.background_count += 1
    return test.background_count <= MOST_BACKGROUND_EXCEPTIONS


def compose(
    captured: CapturedException, role: protocol.Role, job: str | None = None
) -> protocol.FailureMessage:
    evaluated = conditions.Conditions(captured)
    policy_result = pausing.should_pause(captured, role, evaluated)
    # The user's `__repr__` can have side effects, so do not call it in a test that may still pass.
    in_worker = role == "unread" and not captured.work.ran_in
    may_pass = role == "evidence" or in_worker or (role == "undecided" and not policy_result["pause"])
    details = failure_details.describe_failure(captured, is_plain=may_pass)
    details["remarks"] += evaluated.remarks
    message: protocol.FailureMessage = {
        "type": "failure",
        "details": details,
        "role": role,
        "policyResult": policy_result,
        "expected": captured.kind == "background" and captured.test.expects(None),
    }
    if role == "failure" and captured.kind != "background" and (raised := raise_site.describe(captured)):
        message["raiseSite"] = raised
    if job is not None:
        message["job"] = job
    if captured.frame and (site := captured.site):
        message["site"] = f"{captured.frame.f_code.co_filename}:{site.line}:{site.column}"
    if recording.is_on and role != "evidence" and (role != "undecided" or policy_result["pause"]):
        if position := recording.hand_over(captured.test, captured.entries):
            message["position"] = position
    return message


def defer(captured: CapturedException) -> None:
    if has_room(captured.test):
        _evidence.append(compose(captured, "evidence"))


def send_deferred() -> None:
    while _evidence:
        try:
            channel.send(_evidence.popleft())
        except IndexError:
            return


def forget_parent() -> None:
    busy.clear()
    _evidence.clear()


def report(captured: CapturedException, role: protocol.Role, job: str | None = None) -> protocol.Decision:
    """Returns the adapter's decision."""
    limit = sys.getrecursionlimit()
    is_deep = is_a(captured.exception, RecursionError)
    if is_deep:
        sys.setrecursionlimit(limit + _STACK_ROOM)
    try:
        captured.test.eventful = True
        send_deferred()
        message = compose(captured, role, job)
        decision = channel.request(message)
        return pause_while_asked(
            decision, message["details"], captured.exception, captured.entries, captured.frame
        )
    finally:
        if is_deep:
            sys.setrecursionlimit(limit)


def pause_while_asked(
    decision: protocol.Decision,
    details: protocol.FailureDetails,
    exception: BaseException | None,
    entries: list[TracebackEntry],
    frame: FrameType | None = None,
) -> protocol.Decision:
    while decision.get("pause"):
        stops.stop_at_failure(details, exception, entries, frame)
        decision = channel.request({"type": "turn", "failureId": details["id"]})
    return decision


def ask_for_verdict(test: Test, outcome: protocol.Outcome, *, final: bool) -> protocol.VerdictChange:
    """Asks whether the runner's report must change. Also waits for pauses in other threads."""
    if not (test.eventful or session.test.has_children or busy):
        return {}
    # Another thread may be about to report a failure. Wait, so that the failure is part of this verdict.
    deadline = _clock.monotonic() + _PATIENCE
    while busy - {get_ident()} and _clock.monotonic() < deadline:
        _clock.sleep(0.001)
    change = channel.request({"type": "verdict", "testId": test.id, "outcome": outcome, "final": final})
    test.is_restarting |= bool(change.get("restart"))
    return change
