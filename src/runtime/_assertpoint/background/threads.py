"""Exceptions that end a thread."""

from __future__ import annotations

import _thread

from _assertpoint.base.hints import Any
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.patching import auditing
from _assertpoint.base.patching.hooks import Around, inside
from _assertpoint.base.patching.wrapping import Original, around, follow
from _assertpoint.base.tracking import work as works
from _assertpoint.deciding import report
from _assertpoint.deciding.watchers import is_watched_by_test
from _assertpoint.describing import capturing


def install() -> None:
    follow("threading", _patch)


def _patch(threading: Any) -> None:
    # Check that these exist. The first two find a thread's work, and `_shutdown` waits for late failures.
    for name in ("_active", "_DummyThread", "_shutdown"):
        getattr(threading, name)
    inside(threading.Thread.start, _start)
    inside(threading.Thread._bootstrap_inner, {"self.run": _run})
    around(_thread, "start_new_thread", _start_bare_thread)


def _start(self: Any) -> None:
    if works.of_threads.get(self) is None:
        works.of_threads.put(self, works.start("thread"))


def _run() -> Around:
    """This hook runs before `threading.excepthook`, which pytest and applications replace."""
    exception = yield None
    if exception is not None:
        _thread_failed(exception)


def _start_bare_thread(original: Original, *arguments: Any) -> Any:
    auditing.listen(_unraisable, "sys.unraisablehook")
    work = works.start("thread")
    with works.bare_threads.lock:
        ident = original(*arguments)
        works.bare_threads.work[ident] = work
    return ident


def _unraisable(event: str, arguments: Any) -> None:
    if ends_bare_thread(arguments[1]):
        _thread_failed(arguments[1].exc_value)


def ends_bare_thread(unraisable: Any) -> bool:
    return "in thread started by" in (unraisable.err_msg or "") and works.of_bare_thread() is not None


def _thread_failed(exception: BaseException) -> None:
    work = works.current()
    test = work.owner()
    if issubclass(type(exception), SystemExit) or test.has_seen(exception):
        return

    def act() -> None:
        if is_watched_by_test(work):
            return
        test.eventful = True
        if report.has_room(test):
            report.report(capturing.CapturedException(exception, "background", work), "failure")
            test.seen.append(exception)
        else:
            channel.request({"type": "unreadJobs", "jobs": [{"job": "", "testId": test.id, "count": 1}]})

    report.shielded(act)
