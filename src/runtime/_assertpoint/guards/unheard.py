"""Hides a guard's calls from trace and profile functions.

Such a function sees every Python function that starts, except inside an audit hook. So while a thread has a
trace or profile function, guarded code reaches the guard through an audit event. All code before that event
has to be native, so this module builds it from `itertools` and `functools`.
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

#: The result for the guarded code, which the guard may replace, and then the argument. A `Call` is passed in
#: a one-item list, since `max([call], key=function)` is a native way to call a function and return `call`.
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


#: Adds the audit hook when it is first read. The hook slows down every audit event, so most runs avoid it.
_adding_hook: Iterator[object] = filter(None, map(sys.addaudithook, [_on_audit_event]))


def _by_listeners(alone: Iterator[object], heard: Iterator[object]) -> Any:
    """A property that gives the next of `heard` while the thread has a trace or profile function."""
    has_none = map(is_, starmap(sys.gettrace, repeat(())), starmap(sys.getprofile, repeat(())))
    chosen = map((chain(_adding_hook, heard), alone).__getitem__, has_none)
    return property(partial(next, map(next, chosen)))


def entry(method: Method) -> Any:
    """`method` takes a `Call`.

    When called through the audit hook, it also gets the guarded code's `frame`.
    """
    through_audit = partial(sys.audit, _EVENT, method)
    return _by_listeners(repeat(partial(max, key=method)), repeat(partial(max, key=through_audit)))


def hushing() -> Any:
    """A property that returns `()`, and switches off line events in the frame that reads it."""
    hushes = starmap(sys.audit, repeat((_EVENT, hush)))
    return _by_listeners(repeat(()), map({None: ()}.__getitem__, hushes))


def hush(frame: FrameType) -> None:
    """A handler has its statement's line, so a trace function would think that the statement ran again."""
    if frame.f_trace_lines and sys.gettrace() is not None:
        frame.f_trace_lines = False
        _hushed.add(id(frame))


def end_hush(frame: FrameType) -> None:
    if _hushed and id(frame) in _hushed:
        _hushed.discard(id(frame))
        frame.f_trace_lines = True
