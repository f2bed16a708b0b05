"""Connects debugpy to the adapter, when the adapter asks for it."""

from __future__ import annotations

import atexit
import io
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, redirect_stderr, redirect_stdout
from functools import partial
from types import FrameType
from typing import Any

from _assertpoint.base import settings
from _assertpoint.base.inspecting.frames import is_launcher
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.patching.wrapping import Original, around
from _assertpoint.base.source import sources
from _assertpoint.base.unmocked import pristine
from _assertpoint.base.unmocked.unseen import busy
from _assertpoint.debugger import frameless, guard_lines, loading, tracing

OnRaise = Callable[[BaseException, FrameType], None]


def forget_parent() -> None:
    if loading.debugger():
        tracing.forget_parent()
        loading.unload()


def attach(token: str, on_raise: OnRaise) -> None:
    """Runs on the channel's reader thread."""
    # debugpy itself never sees a mock, but the standard modules that it imports would.
    is_all_still = set(vars(threading).get("_active", ())) <= busy
    with pristine.without_mocks() if is_all_still else nullcontext():
        _connect(token, on_raise)


def _connect(token: str, on_raise: OnRaise) -> None:
    loading.load()
    pydevd = loading.module("pydevd")
    _adapt(pydevd)
    loading.replace("start_client", lambda host, port: channel.connect_debugger(token))
    loading.replace("should_stop_on_exception", partial(_exception_traced, on_raise))
    clock = loading.module("time")
    # pydevd sleeps after connecting, although it then waits for the adapter anyway.
    sleep, clock.sleep = clock.sleep, lambda seconds: sleep(min(seconds, 0.001))
    try:
        pydevd.settrace(
            host="127.0.0.1",
            suspend=False,
            trace_only_current_thread=True,
            patch_multiprocessing=False,
            notify_stdin=False,
            dont_trace_start_patterns=(sources.RUNTIME_FOLDER, sources.DEBUGPY_FOLDER),
        )
    finally:
        clock.sleep = sleep
    atexit.unregister(pydevd.stoptrace)
    tracing.take_over()


def _adapt(pydevd: Any) -> None:
    # pydevd's output-checking thread would shut the debugger down before a run's last pauses, and delay the
    # exit.
    pydevd.PyDB._create_check_output_thread = lambda self: None
    # Interactive mode would hook `__import__`, to keep the windows of GUI toolkits responsive.
    pydevd.INTERACTIVE_MODE_AVAILABLE = False
    file_type = pydevd.PyDB.get_file_type
    pydevd.PyDB.get_file_type = lambda self, frame, *args: (
        self.PYDEV_FILE if is_launcher(frame) else file_type(self, frame, *args)
    )
    # A stopped thread can miss its wake-up, and then waits this long.
    pydevd.TIMEOUT_SLOW = 0.03
    guard_lines.hide()
    frameless.pass_over()
    loading.replace("notify_about_gevent_if_needed", lambda *args: False)
    # The original would add `__exception__` to the frame's variables.
    pydevd.exception_on_frame = lambda *args: nullcontext()
    filtering = loading.module("_pydevd_bundle.pydevd_filtering").FilesFiltering
    filtering._get_default_library_roots = classmethod(lambda _: [])
    filtering.in_project_roots = lambda self, path: sources.is_user(path)
    around(
        loading.module("_pydevd_bundle.pydevd_io"),
        "redirect_stream_to_pydb_io_messages_context",
        _console_only,
    )


@contextmanager
def _console_only(original: Original) -> Iterator[None]:
    """What the Debug Console prints must not end up in the test's captured output."""
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()), original():
        yield


def _exception_traced(
    on_raise: OnRaise,
    debugger: Any,
    info: Any,
    frame: FrameType,
    thread: Any,
    raised: Any,
    *_: Any,
    **kw: Any,
) -> Any:
    """debugpy's `raised` filter supplies the events for `caught` and `atRaise`, and never stops by itself."""
    _, exception, traceback = raised
    is_wanted = "caught" in settings.policy["filters"] or settings.policy.get("awaitedRaise")
    if is_wanted and traceback is not None and not kw.get("is_unwind"):
        BaseException.with_traceback(exception, traceback)
        on_raise(exception, frame)
    return False, frame, None
