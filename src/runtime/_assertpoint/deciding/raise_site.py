"""Notes where a failure's exception was raised, and recognizes that exception in the test's next attempt."""

from __future__ import annotations

import re
from types import FrameType

from _assertpoint import protocol
from _assertpoint.base import settings
from _assertpoint.base.inspecting.frames import TracebackEntry, entries_of, entry_at
from _assertpoint.base.inspecting.names import leaves_of
from _assertpoint.base.patching.planting import plain_compilers
from _assertpoint.base.source import sources
from _assertpoint.base.tracking.tests import Test
from _assertpoint.describing.capturing import CapturedException
from _assertpoint.describing.plain import plain_str
from _assertpoint.describing.statements import line_of
from _assertpoint.fate.stack import Forecast, fate_of

_COMPARED_LENGTH = 2000


def _place_of(entry: TracebackEntry) -> str:
    """It has the line's text and not its number, which an edit may change."""
    return f"{entry.path}:{entry.frame.f_code.co_name}:{line_of(entry.path, entry.line)}"


def _present_place(frame: FrameType) -> str:
    return _place_of(entry_at(frame, frame.f_lineno or 0, frame.f_lasti))


def _raised_in(frame: FrameType, exception: BaseException) -> BaseException | None:
    """A library may have wrapped the user's exception in a group, or in an exception of its own."""
    leaves = leaves_of(exception)
    earlier = exception.__cause__ or exception.__context__
    candidates = (*leaves, exception, *(leaves_of(earlier) if earlier is not None else ()))
    return next(
        (
            each
            for each in candidates
            if any(entry.frame is frame for entry in entries_of(each.__traceback__))
        ),
        None,
    )


def describe(captured: CapturedException) -> protocol.RaiseSite | None:
    top = captured.top()
    exception = top and _raised_in(top.frame, captured.exception)
    if top is None or exception is None:
        return None
    counted = (top.path, top.frame.f_code.co_firstlineno, top.instruction, id(type(exception)))
    return {
        "type": type(exception).__qualname__,
        "message": plain_str(exception)[:_COMPARED_LENGTH],
        "place": _place_of(top),
        "way": list(dict.fromkeys(map(_place_of, captured.entries))),
        # Exceptions are counted only in application code.
        "occurrence": 0 if top.path in plain_compilers else captured.test.raised_at.get(counted, 0),
    }


def recognize(exception: BaseException, frame: FrameType, test: Test) -> Forecast | None:
    """Gives the exception's forecast if it is the one that the user is waiting for."""
    awaited = settings.policy.get("awaitedRaise")
    if not awaited or awaited["testId"] != test.id or test.has_seen(exception):
        return None
    site = awaited["site"]
    if type(exception).__qualname__ != site["type"] or _present_place(frame) != site["place"]:
        return None
    # In a recursion, the exception passes the same line in each frame.
    if sum(sources.is_user(entry.path) for entry in entries_of(exception.__traceback__)) > 1:
        return None
    test.awaited_raises += 1
    # A line can raise on purpose before it fails. The message decides where the count does not.
    if test.awaited_raises != site["occurrence"]:
        message = plain_str(exception)[:_COMPARED_LENGTH]
        if test.awaited_raises < site["occurrence"] or not re.fullmatch(
            awaited["pattern"], message, re.DOTALL
        ):
            return None
    forecast = fate_of(exception, frame, None)
    # Whoever caught the awaited exception and raised it again is in its traceback.
    is_other = forecast.is_caught and _present_place(forecast.path[-1]) not in site["way"]
    return None if is_other else forecast
