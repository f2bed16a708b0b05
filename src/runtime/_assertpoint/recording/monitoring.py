"""Feeds the recorder from `sys.monitoring`, which Python has from 3.12 on."""

from __future__ import annotations

import sys
from _thread import get_ident
from collections.abc import Callable
from types import CodeType

from _assertpoint.base.hints import Any
from _assertpoint.base.unmocked import pristine
from _assertpoint.base.unmocked.unseen import busy
from _assertpoint.recording.classes import address_of
from _assertpoint.recording.current import Current, swallows
from _assertpoint.recording.functions import Function, is_test
from _assertpoint.recording.recorder import Ending, Recorder

#: Gets the function if it is known, and the arguments of the event.
Handler = Callable[[Recorder, Function | None, CodeType, int, Any], object]

_monitoring: Any = vars(sys)["monitoring"]
_events, _DISABLE = _monitoring.events, _monitoring.DISABLE
_EVERYWHERE = _events.PY_START | _events.RAISE | _events.PY_UNWIND
_IN_USERS_CODE = _events.LINE | _events.PY_RETURN | _events.PY_YIELD | _events.PY_RESUME
#: 0 to 2 are for debuggers, coverage and profilers. Hypothesis takes 3, and `guards.application` 4.
_TOOLS = (5, 3)
_DEEP_RECURSION = 50
#: An event costs more than a callback can measure. A factor also holds on a busy machine.
_WITH_DISPATCH = 1.08
_getframe, _time = sys._getframe, pristine.modules["time"]

#: Our id in `sys.monitoring`, or 0.
_tool = 0
#: Some event of the user's code is switched off.
_has_thinned = False


def start() -> bool:
    """False if other tools have taken all places."""
    global _tool
    if not _tool:
        _tool = next((each for each in _TOOLS if _monitoring.get_tool(each) is None), 0)
        if not _tool:
            return False
        _monitoring.use_tool_id(_tool, "Assertpoint's recording")
        for event, callback in _CALLBACKS.items():
            _monitoring.register_callback(_tool, event, callback)
    switch_on()
    return True


def switch_on() -> None:
    global _has_thinned
    _monitoring.set_events(_tool, _EVERYWHERE)
    if _has_thinned:
        _has_thinned = False
        _monitoring.restart_events()
    # These began before the recording.
    frame: Any = _getframe()
    while frame is not None and (recorder := Current.recorder):
        if recorder.functions.of(frame):
            _monitoring.set_local_events(_tool, frame.f_code, _IN_USERS_CODE)
        frame = frame.f_back


def stop() -> None:
    """The events in the user's code switch themselves off."""
    _monitoring.set_events(_tool, 0)


def _thin() -> object:
    global _has_thinned
    _has_thinned = True
    return _DISABLE


def _callback(handle: Handler, *, can_be_off: bool = True) -> Callable[..., object]:
    def callback(code: CodeType, position: int, value: object = None) -> object:
        try:
            recorder = Current.recorder
            if recorder is None:
                return _thin() if can_be_off else None
            if busy and get_ident() in busy:
                return None
            began = _time.perf_counter()
            outcome = handle(recorder, recorder.functions.known.get(address_of(code)), code, position, value)
            recorder.has_taken((_time.perf_counter() - began) * _WITH_DISPATCH)
            return outcome
        except RecursionError:
            Current.has_overflowed = True
            return None
        except Exception as error:
            if not swallows(error):
                raise
            return None

    return callback


def _started(recorder: Recorder, function: Function | None, code: CodeType, _: int, __: object) -> object:
    if function is None and is_test(code) is None:
        return _DISABLE
    frame = _getframe(2)
    # Cython tells of its functions too, which have no frame.
    if function is None and frame.f_code is code:
        function = recorder.functions.of_code(code, frame)
    if function is None:
        return _DISABLE
    if not function.is_monitored:
        function.is_monitored = True
        _monitoring.set_local_events(_tool, code, _IN_USERS_CODE)
    if recorder.started(frame, function):
        return None
    if function.open_calls > _DEEP_RECURSION:
        # In the last frame that fits, the call of a callback would replace the RecursionError.
        _monitoring.set_events(_tool, _events.PY_START)
        recorder.miss_exceptions()
    return _thin()


def _reached(recorder: Recorder, function: Function | None, code: CodeType, line: int, _: object) -> object:
    frame = _getframe(2)
    function = function or recorder.functions.of(frame)
    return None if function and recorder.reached(frame, function, line) else _thin()


def _resumed(recorder: Recorder, function: Function | None, code: CodeType, _: int, __: object) -> object:
    frame = _getframe(2)
    function = function or recorder.functions.of(frame)
    return None if function and recorder.resumed(frame, function) else _thin()


def _leaving(ending: Ending) -> Handler:
    def left(recorder: Recorder, function: Function | None, code: CodeType, _: int, value: object) -> object:
        frame = _getframe(2)
        function = function or recorder.functions.of(frame)
        return None if function and recorder.left(frame, function, ending, value) else _thin()

    return left


def _raising(*, unwinds: bool) -> Handler:
    def raised(recorder: Recorder, function: Function | None, code: CodeType, _: int, error: Any) -> None:
        if function and unwinds:
            recorder.left(_getframe(2), function, "raise", error)
        elif function:
            recorder.raised(_getframe(2), function, error)
        if not recorder.bears_another_exception():
            _monitoring.set_events(_tool, _events.PY_START)

    return raised


_CALLBACKS = {
    _events.PY_START: _callback(_started),
    _events.PY_RESUME: _callback(_resumed),
    _events.LINE: _callback(_reached),
    _events.PY_RETURN: _callback(_leaving("return")),
    _events.PY_YIELD: _callback(_leaving("yield")),
    _events.RAISE: _callback(_raising(unwinds=False), can_be_off=False),
    _events.PY_UNWIND: _callback(_raising(unwinds=True), can_be_off=False),
}
