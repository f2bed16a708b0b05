"""Decides what becomes of an exception whose frame is still running."""

from __future__ import annotations

import sys
from types import FrameType

from _assertpoint.base import sources
from _assertpoint.base import work as works
from _assertpoint.base.channel import Message
from _assertpoint.base.names import Scope
from _assertpoint.base.session import session
from _assertpoint.debugger import tracing
from _assertpoint.deciding import failures, watchers
from _assertpoint.deciding.report import GOES_ON, MOST_BACKGROUND_EXCEPTIONS, has_room, report, shielded
from _assertpoint.describing.incidents import Incident, Site
from _assertpoint.fate import managers
from _assertpoint.fate.flight import Flight
from _assertpoint.fate.stack import fate_of
from _assertpoint.libraries.facts import Effect, Fate


def statement_failed(exception: BaseException, frame: FrameType, site: Site) -> str | None:
    """The action to take, or None to let the exception travel."""
    if not failures.is_failure(exception) or _is_unwinding_recursion(exception, frame):
        return None
    decision = shielded(lambda: _decide(exception, frame, site))
    if not decision:
        return None
    if decision.get("step"):
        tracing.stop_at_next_line(frame, is_step=True)
    return str(decision["action"])


def _is_unwinding_recursion(exception: BaseException, frame: FrameType) -> bool:
    """Looking up the stack from each of its thousand frames would take too long."""
    return isinstance(exception, RecursionError) and bool(
        frame.f_back and frame.f_back.f_code is frame.f_code
    )


def _decide(exception: BaseException, frame: FrameType, site: Site) -> Message | None:
    work = works.current()
    test = work.owner()
    kind = failures.kind_of(exception, test)
    # Only an assertion pauses a job. Deciding that first spares it the reading of sources, which lets
    # other threads overtake it.
    if test.has_seen(exception) or (work.job and kind != "assertion"):
        return None
    fate, boundary = fate_of(exception, frame, site[:2])
    if fate is Fate.HANDLED or _ends_quietly(exception, fate):
        return None
    incident = Incident(exception, kind if fate is Fate.FAILS_TEST else "background")
    incident.happens_in(frame, boundary)
    incident.site = site
    if fate is Fate.FAILS_TEST:
        return None if test.expects(exception) else failures.fail(incident, by_context=site[3])

    if fate is Fate.ENDS_THREAD and watchers.is_watched_by_test(incident.work):
        return None
    if test.background_count >= MOST_BACKGROUND_EXCEPTIONS or not has_room(test):
        return None
    is_echo = failures.follows_from_seen(exception, test, by_context=site[3])
    role = "echo" if is_echo else "provisional" if fate is Fate.ENDS_JOB else "failure"
    decision = report(incident, role, incident.work.job)  # type: ignore[arg-type]
    if decision["action"] in GOES_ON:
        test.background_count -= 1
    else:
        test.seen.append(exception)
    return decision


def _ends_quietly(exception: BaseException, fate: Fate) -> bool:
    if isinstance(exception, SystemExit):
        return fate is not Fate.FAILS_TEST or session.test.id is None
    asyncio = sys.modules.get("asyncio")
    return asyncio is not None and isinstance(exception, asyncio.CancelledError)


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
