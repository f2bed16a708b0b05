"""Lets debugpy trace only while something needs it, so that the rest of a run goes at full speed."""

from __future__ import annotations

import sys
import threading
from _thread import get_ident
from collections.abc import Callable
from types import FrameType
from typing import Any, TypeVar

from _assertpoint.base import settings
from _assertpoint.debugger import gate, loading

T = TypeVar("T")

# Before Python 3.12, a thread has only one trace function, and both debugpy and coverage.py want it.
_USES_MONITORING = sys.version_info >= (3, 12)
_settrace, _gettrace = sys.settrace, sys.gettrace

_NO_STEP = -1

_is_on = False
#: The trace function that debugpy replaced, by thread id. The key None is for new threads.
_displaced: dict[int | None, Any] = {}


def _monitoring() -> Any:
    return loading.module("_pydevd_sys_monitoring._pydevd_sys_monitoring")


def _tracer() -> gate.Tracer:
    return gate.gated(loading.debugger().trace_dispatch)


def _is_debugpy(tracer: Any) -> bool:
    name = str(getattr(getattr(tracer, "func", tracer), "__module__", ""))
    return tracer is _retire or name.startswith(("_pydevd", gate.__name__))


def take_over() -> None:
    """Stops debugpy from tracing the thread that connected it, which is one of our threads."""
    if _USES_MONITORING:
        _monitoring().suspend_current_thread_tracing()
        _monitoring().start_monitoring(all_threads=True)
    else:
        loading.module("pydevd_tracing").restore_sys_set_trace_func()
        # debugpy gives each thread a trace function of its own, through this method.
        debugger = loading.debugger()
        debugger.enable_tracing = lambda tracer=None, **_: _settrace(
            gate.gated(tracer or debugger.trace_dispatch)
        )
        _settrace(None)


def switch(is_on: bool, *, lines_only: bool) -> None:
    global _is_on
    was_on, _is_on = _is_on, is_on
    debugger = loading.debugger()
    gate.reset(lines_only=lines_only)
    if _USES_MONITORING:
        _monitoring().update_monitor_events()
        if not _is_on:
            _drop_line_events()
    elif _is_on and not was_on:
        _displaced[None] = threading.gettrace()
        threading.settrace(_tracer())
        _trace_all_threads(_tracer())
    elif was_on and not _is_on:
        threading.settrace(_displaced[None])
        _trace_all_threads(_retire)
    if _is_on:
        debugger.set_tracing_for_untraced_contexts()


def _user_frames() -> list[FrameType]:
    tops = sys._current_frames()
    frames = [
        tops[thread.ident] for thread in loading.module("threading").enumerate() if thread.ident in tops
    ]
    for frame in frames:
        if frame.f_back:
            frames.append(frame.f_back)
    return frames


def _drop_line_events() -> None:
    for frame in _user_frames():
        _monitoring().disable_code_tracing(frame.f_code)


def _trace_all_threads(tracer: Any) -> None:
    threads = [thread.ident for thread in loading.module("threading").enumerate() if thread.ident]
    loading.module("pydevd_tracing").set_trace_to_threads(tracer, threads, create_dummy_thread=False)
    if tracer is _retire:
        for frame in _user_frames():
            frame.f_trace = _retire


def _retire(frame: FrameType, event: str, argument: object) -> None:
    """A trace function that removes itself, since only a thread itself can switch its tracing off."""
    if not _is_on:
        _settrace(_displaced.get(get_ident()))


def reclaim_thread() -> None:
    """Call this wherever a tool such as coverage.py may have installed its own trace function."""
    if _USES_MONITORING:
        return
    tracer = _gettrace()
    if _is_debugpy(tracer):
        return
    if tracer is not None or not _is_on:
        _displaced[get_ident()] = tracer
    if _is_on:
        _settrace(_tracer())


def call_untraced(action: Callable[[], T]) -> T:
    """Breakpoints and steps must not stop in code that the runtime calls, such as a `__repr__`."""
    if _USES_MONITORING:
        was_traced = loading.debugger() and _monitoring().suspend_current_thread_tracing()
        try:
            return action()
        finally:
            if was_traced:
                _monitoring().resume_current_thread_tracing()
    # Both changes are made in this one frame, because coverage.py counts calls and returns.
    tracer = _gettrace()
    _settrace(None)
    try:
        return action()
    finally:
        if not _is_debugpy(tracer):
            _displaced[get_ident()] = tracer
            tracer = _tracer() if _is_on else tracer
        elif not _is_on:
            tracer = _displaced.get(get_ident())
        elif tracer is _retire:
            tracer = _tracer()
        _settrace(tracer)


def stop_at_next_line(frame: FrameType, *, is_step: bool) -> None:
    """Sets up a step.

    At a failure, debugpy's own step does nothing, as the stop was not in a trace function.
    """
    debugger, codes = loading.debugger(), loading.module("_pydevd_bundle.pydevd_comm_constants")
    thread = loading.module("threading").current_thread()
    info = debugger.set_additional_thread_info(thread)
    step = codes.CMD_STEP_OVER_MY_CODE if settings.options["justMyCode"] else codes.CMD_STEP_OVER
    info.pydev_original_step_cmd = step if is_step else codes.CMD_SET_BREAK
    info.pydev_step_cmd = step
    info.pydev_step_stop = frame
    info.update_stepping_info()
    if _USES_MONITORING:
        _monitoring().update_monitor_events(suspend_requested=True)
    debugger.set_trace_for_frame_and_parents(thread.ident, frame)
    if _USES_MONITORING:
        _monitoring().restart_events()


def cancel_step() -> bool:
    """Returns whether the calling thread was stepping."""
    if not loading.debugger():
        return False
    info = loading.debugger().set_additional_thread_info(loading.module("threading").current_thread())
    was_stepping = bool(info.pydev_step_cmd != _NO_STEP)
    info.pydev_original_step_cmd = info.pydev_step_cmd = _NO_STEP
    info.pydev_step_stop = None
    info.update_stepping_info()
    return was_stepping


def forget_parent() -> None:
    global _is_on
    if _USES_MONITORING:
        _monitoring().stop_monitoring(all_threads=True)
    elif _is_on:
        threading.settrace(_displaced[None])
        _settrace(_displaced.get(get_ident()))
    _is_on = False
