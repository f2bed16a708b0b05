"""Decides what becomes of an exception whose frame is still running."""

from __future__ import annotations

from types import FrameType

from _assertpoint.base import sources
from _assertpoint.base import work as works
from _assertpoint.base.channel import Message
from _assertpoint.base.names import Scope, is_a
from _assertpoint.base.session import Test, session
from _assertpoint.debugger import tracing
from _assertpoint.deciding import failures, watchers
from _assertpoint.deciding.report import GOES_ON, MOST_BACKGROUND_EXCEPTIONS, has_room, report, shielded
from _assertpoint.describing.incidents import Incident, Site
from _assertpoint.fate import managers
from _assertpoint.fate.flight import Flight
from _assertpoint.fate.stack import fate_of
from _assertpoint.libraries.facts import Effect, Fate

_MOST_SWALLOWED = 100


def statement_failed(exception: BaseException, frame: FrameType, site: Site) -> str | None:
    """The action to take, or None to let the exception travel."""
    if not failures.is_failure(exception) or _is_unwinding_recursion(exception, frame):
        return None
    decision = shielded(lambda: _decide(exception, frame, site))
    if not decision:
        return None
    if decision.get("step"):
        tracing.stop_at_next_line(frame, is_step=True)
    return str(decision.get("action"))


def _is_unwinding_recursion(exception: BaseException, frame: FrameType) -> bool:
    """Looking up the stack from each of its thousand frames would take too long."""
    return is_a(exception, RecursionError) and bool(frame.f_back and frame.f_back.f_code is frame.f_code)


def _decide(exception: BaseException, frame: FrameType, site: Site) -> Message | None:
    work = works.current()
    test = work.owner()
    kind = failures.kind_of(exception, test)
    # Only an assertion pauses a job. Deciding that first spares it the reading of sources, which lets
    # other threads overtake it.
    if test.has_seen(exception) or (work.job and kind != "assertion"):
        return None
    fate, boundary, flight = fate_of(exception, frame, site[:2])
    if fate is Fate.HANDLED and flight.maybe_kept and kind == "assertion":
        _keep(exception, test)
    if fate is Fate.HANDLED or _ends_quietly(exception, fate):
        return None
    if fate is Fate.FAILS_TEST and not _is_sure_to_fail(test, flight, boundary):
        return None
    incident = Incident(exception, kind if fate is Fate.FAILS_TEST else "background")
    incident.happens_in(frame, boundary)
    incident.site, incident.is_wrapped = site, flight.is_wrapped
    if fate is Fate.FAILS_TEST:
        return failures.fail(incident, by_context=site[3])

    if fate is Fate.ENDS_THREAD and watchers.is_watched_by_test(incident.work):
        return None
    if test.background_count >= MOST_BACKGROUND_EXCEPTIONS or not has_room(test):
        return None
    is_echo = failures.follows_from_seen(exception, test, by_context=site[3])
    role = "echo" if is_echo else "provisional" if fate is Fate.ENDS_JOB else "failure"
    decision = report(incident, role, incident.work.job)  # type: ignore[arg-type]
    if decision.get("action") in GOES_ON:
        test.background_count -= 1
    else:
        test.seen.append(exception)
    return decision


def _ends_quietly(exception: BaseException, fate: Fate) -> bool:
    return is_a(exception, SystemExit) and (fate is not Fate.FAILS_TEST or session.test.id is None)


def _is_sure_to_fail(test: Test, flight: Flight, runner: FrameType | None) -> bool:
    # An xfail marker for one class is an open expectation too.
    if flight.maybe_replaced and test.expects(None):
        return False
    return test.is_failed_by(flight.exception, runner)


def _keep(exception: BaseException, test: Test) -> None:
    """Only with a frame that is running anyway: any other would stay alive for our sake."""
    traceback = exception.__traceback__
    if traceback and traceback.tb_next is None and len(test.swallowed) < _MOST_SWALLOWED:
        if all(exception is not kept for kept in test.swallowed):
            test.swallowed.append(exception)


def exception_traced(exception: BaseException, frame: FrameType) -> None:
    """For the `caught` filter: the tracer calls this in each frame that an exception reaches."""
    if not sources.is_user(frame.f_code.co_filename) or not failures.is_failure(exception):
        return

    def act() -> None:
        if Flight(exception, managers.effect_of_item).through(Scope.of(frame)) is Effect.CAUGHT:
            incident = Incident(exception, "caught")
            incident.happens_in(frame, None)
            report(incident, "provisional")

    shielded(act)
