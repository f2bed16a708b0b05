"""Feeds the recorder from a trace function, on Python 3.10 and 3.11.

A thread has one, which debugpy and coverage.py want too. So ours takes the place of the `other`, and passes
each event on to it. Whenever that other one installs a successor, ours takes the place of that.
"""

from __future__ import annotations

import sys
import threading
from _thread import get_ident
from types import FrameType

from _assertpoint.base.hints import Any
from _assertpoint.base.inspecting.frames import frames_from
from _assertpoint.base.inspecting.variables import writable_variables
from _assertpoint.base.unmocked import pristine
from _assertpoint.base.unmocked.unseen import busy
from _assertpoint.recording import bytecode
from _assertpoint.recording.current import Current, swallows
from _assertpoint.recording.functions import Function
from _assertpoint.recording.heap import NOTHING
from _assertpoint.recording.recorder import Recorder

_settrace, _gettrace, _getframe = sys.settrace, sys.gettrace, sys._getframe
_current_frames, _time = sys._current_frames, pristine.modules["time"]
#: An event costs more than a callback can measure. A factor also holds on a busy machine.
_WITH_DISPATCH = 1.3
#: It reads a frame's variables before each call of a trace function, whether that wants them or not.
_ALWAYS_READS = sys.version_info < (3, 11)


def start() -> bool:
    if type(threading.gettrace()) is not _OfNewThreads:
        threading.settrace(_OfNewThreads(threading.gettrace()))
    take_thread()
    return True


def stop() -> None:
    """Other threads drop theirs at their next call, once nothing is recorded."""
    hook: Any = threading.gettrace()
    if type(hook) is _OfNewThreads:
        threading.settrace(hook.other)
    release_thread()


def take_thread() -> None:
    if type(_gettrace()) is not _OfThread:
        _settrace(_OfThread(_gettrace()))
    switch_on()


def release_thread() -> bool:
    """Returns whether we had it."""
    tracer: Any = _gettrace()
    if type(tracer) is _OfThread:
        _settrace(tracer.other)
    return type(tracer) is _OfThread


def switch_on() -> None:
    _follow(_getframe(), is_displaced=False)


def follow_debugger(change: Any) -> None:
    """On the channel's thread. `change` has debugpy replace the trace functions of all threads and frames."""
    hook: Any = threading.gettrace()
    if type(hook) is _OfNewThreads:
        threading.settrace(hook.other)
    try:
        change()
    finally:
        if type(hook) is _OfNewThreads:
            threading.settrace(_OfNewThreads(threading.gettrace()))
            for ident, top in _current_frames().items():
                if ident not in busy:
                    _follow(top, is_displaced=True)


def _follow(top: FrameType, *, is_displaced: bool) -> None:
    recorder = Current.recorder
    for frame in frames_from(top if recorder else None):
        function = recorder and recorder.functions.of(frame)
        tracer: Any = frame.f_trace
        # debugpy's function in any other frame would end the thread's tracing when it retires.
        if tracer is not None or (function and _can_follow(function)):
            if type(tracer) is not _OfFrame:
                tracer = frame.f_trace = _OfFrame(tracer)
            tracer.is_displaced |= is_displaced


def _can_follow(function: Function) -> bool:
    return not (_ALWAYS_READS and function.shares_locals)


def _pass_on(other: Any, frame: FrameType, event: str, argument: object) -> Any:
    """Returns the trace function that the other one wants for this frame, if any."""
    ours, own = _gettrace(), frame.f_trace
    wanted = other(frame, event, argument)
    if type(ours) is _OfThread and _gettrace() is not ours:
        ours.other = _gettrace()
        _settrace(ours)
    if frame.f_trace is not own and type(own) is _OfFrame:
        # It has stopped here, and has put itself into the callers too.
        wanted = frame.f_trace if wanted is None else wanted
        _follow(frame, is_displaced=False)
    return None if type(wanted) is _OfFrame else wanted


class _OfNewThreads:
    def __init__(self, other: Any) -> None:
        self.other = other

    def __call__(self, frame: FrameType, event: str, argument: object) -> Any:
        tracer = _OfThread(self.other)
        _settrace(tracer)
        return tracer(frame, event, argument)


class _OfThread:
    def __init__(self, other: Any) -> None:
        self.other = other

    def __call__(self, frame: FrameType, event: str, argument: object) -> Any:
        recorder, ours = Current.recorder, None
        try:
            if recorder is None:
                release_thread()
            elif get_ident() not in busy and (function := recorder.functions.of(frame)):
                began = _time.perf_counter()
                ours = self._enter(recorder, frame, function)
                recorder.has_taken((_time.perf_counter() - began) * _WITH_DISPATCH)
        except RecursionError:
            Current.has_overflowed = True
        except Exception as error:
            if not swallows(error):
                raise
        wanted = self.other and _pass_on(self.other, frame, event, argument)
        if ours is not None:
            ours.other = wanted
        if ours is not None or (_ALWAYS_READS and (frame.f_code.co_cellvars or frame.f_code.co_freevars)):
            # See `_OfFrame`.
            writable_variables(frame)
        return ours or wanted

    def _enter(self, recorder: Recorder, frame: FrameType, function: Function) -> _OfFrame | None:
        own: Any = frame.f_trace
        # While a frame has one, reading its variables leaves them in place for Python to write back.
        frame.f_trace = ours = own if type(own) is _OfFrame else _OfFrame(own)
        is_wanted = True
        if bytecode.is_starting(frame):
            is_wanted = recorder.started(frame, function)
        else:
            recorder.resumed(frame, function)
        if is_wanted and _can_follow(function):
            return ours
        frame.f_trace = own
        return None


class _OfFrame:
    __slots__ = ("is_displaced", "other", "raised_at", "thinned")

    def __init__(self, other: Any) -> None:
        self.other = other
        #: debugpy has replaced the thread's trace function.
        self.is_displaced = False
        #: The instruction at which an exception has arrived, until a line follows.
        self.raised_at = -1
        #: By line: the round in which it was switched off.
        self.thinned: dict[int, tuple[Recorder, int]] = {}

    def __call__(self, frame: FrameType, event: str, argument: Any) -> _OfFrame:
        recorder, function = Current.recorder, None
        try:
            if recorder is not None and get_ident() not in busy:
                function = recorder.functions.of(frame)
                if self.is_displaced:
                    self.is_displaced = False
                    take_thread()
                if function:
                    began = _time.perf_counter()
                    self._record(recorder, frame, function, event, argument)
                    recorder.has_taken((_time.perf_counter() - began) * _WITH_DISPATCH)
                    if recorder.budget.is_hurried:
                        # A trace function takes its time even in a gap.
                        recorder.lose_thread()
                        release_thread()
        except RecursionError:
            Current.has_overflowed = True
        except Exception as error:
            if not swallows(error):
                raise
        if self.other is not None:
            self.other = _pass_on(self.other, frame, event, argument) or self.other
        if _ALWAYS_READS or (function and not function.shares_locals):
            # Python is about to write these back, and another thread may have changed a cell meanwhile.
            writable_variables(frame)
        return self

    def _record(
        self, recorder: Recorder, frame: FrameType, function: Function, event: str, value: Any
    ) -> None:
        if event == "line":
            line, now, self.raised_at = frame.f_lineno, (recorder, recorder.stack.round), -1
            if line and self.thinned.get(line) != now and not recorder.reached(frame, function, line):
                self.thinned[line] = now
        elif event == "exception":
            # That is how an `await` or a `yield from` gets its result.
            self.raised_at = -1 if value[0] is StopIteration else frame.f_lasti
            recorder.raised(frame, function, value[1])
        elif event == "return" and bytecode.is_returning(frame):
            recorder.left(frame, function, "return", value)
        elif event == "return" and self.raised_at != frame.f_lasti and bytecode.is_yielding(frame):
            recorder.left(frame, function, "yield", value)
        elif event == "return":
            recorder.left(frame, function, "raise", NOTHING)
