"""Keeps what the user chose at a pause ahead of the guards, until a guard can carry it out."""

from __future__ import annotations

from _thread import get_ident
from types import FrameType
from typing import NamedTuple

from _assertpoint import protocol
from _assertpoint.base.source.sites import Site


class _Due(NamedTuple):
    guarded: FrameType
    line: int
    exception: BaseException
    decision: protocol.Decision


#: By the thread that was paused. A web application's view can run in another thread than its test.
_by_thread: dict[int, _Due] = {}


def keep(guarded: FrameType, exception: BaseException, decision: protocol.Decision) -> None:
    _by_thread[get_ident()] = _Due(guarded, guarded.f_lineno, exception, decision)


def is_decided(exception: BaseException) -> bool:
    return get_ident() in _by_thread or any(due.exception is exception for due in list(_by_thread.values()))


def take(guarded: FrameType, site: Site) -> protocol.Decision | None:
    thread = next((key for key, due in list(_by_thread.items()) if due.guarded is guarded), get_ident())
    due = _by_thread.pop(thread, None)
    # After a pause at the raise, a handler may have taken the exception, and a later statement has failed.
    return due.decision if due and due.guarded is guarded and site.line <= due.line else None
