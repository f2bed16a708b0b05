"""debugpy's view of `threading`. The test does not see debugpy's threads, and debugpy sees no greenlets."""

from __future__ import annotations

import threading
from _thread import get_ident
from types import ModuleType
from typing import Any

from _assertpoint.base.inspecting.variables import local_variables
from _assertpoint.base.unmocked import pristine, unseen

_tests_threads: dict[int, Any] = vars(threading).get("_active", {})
_current_frames = pristine.modules["sys"]._current_frames


def _unlisted(ident: int) -> Any:
    """Finds a thread that is starting or ending.

    A dummy would be confused with the next thread with that id.
    """
    frame = _current_frames().get(ident)
    while frame is not None and frame.f_back is not None:
        frame = frame.f_back
    return (
        local_variables(frame).get("self")
        if frame is not None and frame.f_globals is vars(threading)
        else None
    )


class _Registry(dict[int, Any]):
    """Threads by system id. gevent and eventlet give `threading` other ids, even for the main thread."""

    def __init__(self, own: Any) -> None:
        self._own = own
        #: Stands for all our own threads. debugpy does not trace or stop this thread.
        self._ours = own.current_thread()

    def get(self, ident: int, default: Any = None) -> Any:
        if ident in unseen.threads:
            return self._ours
        own = self._own._active.get(ident)
        if own is not None and (own is self._own._main_thread or hasattr(own, "is_pydev_daemon_thread")):
            return own
        thread = _tests_threads.get(ident)
        if thread is None:
            thread = _unlisted(ident)
        return thread if thread is not None else default if own is None else own

    def __contains__(self, ident: object) -> bool:
        return isinstance(ident, int) and self.get(ident) is not None

    def current(self) -> Any:
        thread = self.get(get_ident())
        return self._own.current_thread() if thread is None else thread

    def running(self) -> list[Any]:
        threads = (self.get(ident) for ident in reversed(_current_frames()))
        return [each for each in threads if each is not None and not hasattr(each, "is_pydev_daemon_thread")]


def view_of(own: Any) -> ModuleType:
    """`own` is a copy of `threading` that the calling thread, one of ours, has just loaded."""
    # Before Python 3.13, the copy assumes that this thread is the main thread.
    own._main_thread._ident = pristine.main_thread_id
    own._active.clear()
    own._active[pristine.main_thread_id] = own._main_thread
    vars(own.current_thread()).update(pydev_do_not_trace=True, is_pydev_daemon_thread=True)
    registry, view = _Registry(own), ModuleType("threading")
    vars(view).update(vars(own), _active=registry, enumerate=registry.running)
    vars(view).update(current_thread=registry.current, currentThread=registry.current)
    return view


def with_tests_class(view: ModuleType) -> ModuleType:
    """Adds the test's `Thread` class. debugpy recognizes a new thread by its class, or loses track of it."""
    copy = ModuleType("threading")
    vars(copy).update(vars(view), Thread=(view.Thread, threading.Thread))
    return copy
