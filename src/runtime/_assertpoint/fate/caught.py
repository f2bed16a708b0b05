"""Remembers that a handler will catch an exception, so that its fate is not predicted again in each frame."""

from __future__ import annotations

from types import FrameType

from _assertpoint.base.patching.planting import plain_compilers
from _assertpoint.base.source import sources

#: The ids of the exception and of the handler's frame. References would keep the user's objects alive.
_awaited: tuple[int, int] | None = None


def remember(exception: BaseException, frame: FrameType, handling: FrameType | None) -> None:
    global _awaited
    _awaited = None if frame is handling else (id(exception), id(handling))


def is_on_its_way(exception: BaseException, frame: FrameType) -> bool:
    """Whether this is the remembered exception.

    Call this in every frame of application code that an exception reaches.
    """
    global _awaited
    awaited = _awaited
    if awaited is None:
        return False
    # A new exception can reuse the old exception's id. The first frame that asks about the new exception then
    # clears `_awaited`.
    callee = exception.__traceback__ and exception.__traceback__.tb_next
    is_same = id(exception) == awaited[0] and callee is not None and _has_asked(callee.tb_frame)
    if not is_same or id(frame) == awaited[1]:
        _awaited = None
    return is_same


def _has_asked(frame: FrameType) -> bool:
    path = frame.f_code.co_filename
    return sources.is_user(path) and path not in plain_compilers
