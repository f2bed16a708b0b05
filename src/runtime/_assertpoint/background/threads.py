"""Exceptions that end a thread."""

from __future__ import annotations

import _thread
import sys
import threading
from collections.abc import Callable

from _assertpoint.base import work as works
from _assertpoint.base.channel import channel
from _assertpoint.base.hints import Any
from _assertpoint.base.patching import Original, around, drop_our_frames
from _assertpoint.deciding import report
from _assertpoint.deciding.watchers import is_watched_by_test
from _assertpoint.describing import incidents

__tracebackhide__ = True


def install() -> None:
    around(threading.Thread, "start", _start)
    around(threading, "_make_invoke_excepthook", _make_invoker)
    around(_thread, "start_new_thread", _start_bare_thread)


def _start(original: Original, thread: Any) -> None:
    if thread.ident is None:
        thread._assertpoint_work = works.start("thread")
    original(thread)


def _make_invoker(original: Original) -> Callable[[threading.Thread], None]:
    """This sits below `threading.excepthook`, which pytest and applications replace."""
    invoke = original()

    def invoke_after_report(thread: threading.Thread) -> None:
        if not getattr(thread, "is_pydev_daemon_thread", False):
            _thread_failed(sys.exc_info()[1])
        invoke(thread)

    return invoke_after_report


def _start_bare_thread(original: Original, function: Any, *arguments: Any) -> Any:
    if not callable(function) or not arguments or not isinstance(arguments[0], tuple):
        return original(function, *arguments)
    return original(_BareThread(function, works.start("thread")), *arguments)


class _BareThread:
    def __init__(self, function: Callable[..., object], work: works.Work) -> None:
        self._function = function
        self._work = work

    def __repr__(self) -> str:
        return repr(self._function)

    def _run_bare_thread(self, /, *args: object, **kwargs: object) -> None:
        works.local.work = self._work
        try:
            self._function(*args, **kwargs)
        except BaseException as exception:
            _thread_failed(exception)
            drop_our_frames(exception)
            raise

    __call__ = _run_bare_thread


def _thread_failed(exception: BaseException | None) -> None:
    work = works.current()
    test = work.owner()
    if exception is None or isinstance(exception, SystemExit) or test.has_seen(exception):
        return

    def act() -> None:
        if is_watched_by_test(work):
            return
        test.eventful = True
        if report.has_room(test):
            report.report(incidents.Incident(exception, "background", work), "failure")
            test.seen.append(exception)
        else:
            channel.request({"type": "claim", "jobs": [{"job": "", "testId": test.id, "count": 1}]})

    report.shielded(act)
