"""Follows an exception up the stack, to whoever will receive it."""

from __future__ import annotations

from types import FrameType

from _assertpoint.base import sources
from _assertpoint.base.frames import identify
from _assertpoint.base.names import Scope
from _assertpoint.base.syntax import Position
from _assertpoint.fate import interpreter, managers
from _assertpoint.fate.flight import Flight
from _assertpoint.libraries import known
from _assertpoint.libraries.facts import Effect, Fate

_OUR_BOUNDARIES = {
    ("_assertpoint.main.root", "main"): Fate.FAILS_TEST,
    ("_assertpoint.background.threads", "_run_bare_thread"): Fate.ENDS_THREAD,
    ("_assertpoint.deciding.jobs", "run_as"): Fate.ENDS_JOB,
}


def fate_of(exception: BaseException, origin: FrameType, position: Position) -> tuple[Fate, FrameType | None]:
    """Also returns the frame at which that is decided."""
    flight = Flight(exception, managers.effect_of_item)
    frame: FrameType | None = origin
    while frame is not None:
        identity = identify(frame)
        step: Fate | FrameType | None
        if identity in known.boundaries:
            step = known.boundaries[identity](frame)
        elif identity[0].startswith("_assertpoint."):
            step = _OUR_BOUNDARIES.get(identity, frame.f_back)
        elif known.transparent.fullmatch(identity[0]):
            step = frame.f_back
        elif sources.is_ours(frame.f_code.co_filename):
            # The debugger is evaluating an expression.
            step = Fate.HANDLED
        else:
            step = _leave(flight, frame, position if frame is origin else None)
        if isinstance(step, Fate):
            return step, frame
        frame = step
    return Fate.HANDLED, None


def _leave(flight: Flight, frame: FrameType, position: Position | None) -> Fate | FrameType | None:
    effect = flight.through(Scope.of(frame), position)
    if effect is Effect.FAILS:
        return Fate.FAILS_TEST
    if effect is not Effect.PASSES:
        return Fate.HANDLED
    if not _is_called_by_runner(frame) and interpreter.may_consume(flight.exception, frame):
        return Fate.HANDLED
    receivers = (receiver_of(frame) for receiver_of in known.task_receivers)
    return next((receiver for receiver in receivers if receiver), frame.f_back)


def _is_called_by_runner(frame: FrameType) -> bool:
    caller = frame.f_back
    return bool(caller and frame.f_code.co_name != "__del__" and caller.f_code.co_name in known.test_callers)
