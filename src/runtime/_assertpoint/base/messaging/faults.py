"""Keeps an internal error of the runtime from reaching the test or its runner."""

from __future__ import annotations

import sys
from types import TracebackType

from _assertpoint.base.messaging.channel import channel, describe_fault

_told: set[tuple[object, int]] = set()


def tell() -> None:
    """Reports the exception that is being handled, unless its line has been reported before."""
    traceback = sys.exc_info()[2]
    while traceback and traceback.tb_next:
        traceback = traceback.tb_next
    place = (traceback.tb_frame.f_code, traceback.tb_lineno) if traceback else (None, 0)
    if place in _told:
        return
    _told.add(place)
    try:
        channel.send({"type": "fault", "text": describe_fault()})
    except Exception:
        # The test has made connecting impossible, or the interpreter is shutting down.
        pass


class _Contained:
    def __enter__(self) -> None:
        pass

    def __exit__(
        self, kind: type | None, error: BaseException | None, traceback: TracebackType | None
    ) -> bool:
        if kind is None or not issubclass(kind, Exception):
            return False
        # A RecursionError means that the test has filled the stack, which is not our bug.
        if kind is not RecursionError:
            tell()
        return True


#: `with contained:` reports and swallows an exception.
contained = _Contained()
