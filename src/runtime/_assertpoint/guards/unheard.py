"""Keeps a guard from being heard by a trace or profile function.

Such a function hears of every Python function that starts, except under an audit hook. So while a thread
has one, guarded code reaches the guard through an audit event. Whatever leads up to that has to be native,
which is why this module builds it from `itertools` and `functools`.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, repeat, starmap
from operator import is_
from types import FrameType

from _assertpoint.base.hints import Any
from _assertpoint.base.patching.wrapping import drop_our_frames

#: What the guarded code gets back, which the guard may replace, and then the argument. It comes inside a
#: list of one, since `max([call], key=function)` is the native way to call a function and return `call`.
Call = list[Any]
Method = Callable[..., None]

_EVENT = "assertpoint.guard"
_getframe = sys._getframe
#: The ids of the frames whose line events are switched off for a guard's handler.
_hushed: set[int] = set()


def _on_audit_event(event: str, arguments: Any) -> None:
    try:
        if event == _EVENT:
            arguments[0](*arguments[1:], frame=_getframe(1))
    except RecursionError:
        # The stack is full, and a guard further up has more room.
        pass
    except BaseException as exception:
        drop_our_frames(exception)
        raise
    finally:
        del arguments


#: Adds the audit hook when it is first read. The hook costs every later event, so most runs go without it.
_adding_hook: Iterator[object] = filter(None, map(sys.addaudithook, [_on_audit_event]))


def _by_listeners(alone: Iterator[object], heard: Iterator[object]) -> Any:
    """A property that gives the next of `heard` while the thread has a trace or profile function."""
    has_none = map(is_, starmap(sys.gettrace, repeat(())), starmap(sys.getprofile, repeat(())))
    chosen = map((chain(_adding_hook, heard), alone).__getitem__, has_none)
    return property(partial(next, map(next, chosen)))


def entry(method: Method) -> Any:
    """`method` takes a `Call`. Unless its caller is the guarded code, it also gets that code's `frame`."""
    through_audit = partial(sys.audit, _EVENT, method)
    return _by_listeners(repeat(partial(max, key=method)), repeat(partial(max, key=through_audit)))


def hushing() -> Any:
    """A property that gives `()`, and hushes the frame that reads it."""
    hushes = starmap(sys.audit, repeat((_EVENT, hush)))
    return _by_listeners(repeat(()), map({None: ()}.__getitem__, hushes))


def hush(frame: FrameType) -> None:
    """A handler has its statement's line, which a trace function would take for a second run of it."""
    if frame.f_trace_lines and sys.gettrace() is not None:
        frame.f_trace_lines = False
        _hushed.add(id(frame))


def end_hush(frame: FrameType) -> None:
    if _hushed and id(frame) in _hushed:
        _hushed.discard(id(frame))
        frame.f_trace_lines = True
