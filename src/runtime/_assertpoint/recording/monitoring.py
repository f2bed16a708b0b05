"""Feeds the recorder from `sys.monitoring`, which Python has from 3.12 on."""

from __future__ import annotations

import sys
from _thread import get_ident
from collections.abc import Callable
from types import CodeType

from _assertpoint.base.hints import Any
from _assertpoint.base.unmocked.unseen import busy
from _assertpoint.recording.classes import address_of
from _assertpoint.recording.current import Current, swallows
from _assertpoint.recording.recorder import Ending

_monitoring: Any = vars(sys)["monitoring"]
_events, _DISABLE = _monitoring.events, _monitoring.DISABLE
_EVERYWHERE = _events.PY_START | _events.RAISE | _events.PY_UNWIND
_IN_USERS_CODE = _events.LINE | _events.PY_RETURN | _events.PY_YIELD | _events.PY_RESUME
#: 0 to 2 are for debuggers, coverage and profilers. Hypothesis takes 3, and `guards.application` 4.
_TOOLS = (5, 3)
_DEEP_RECURSION = 50
_getframe = sys._getframe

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


def _started(code: CodeType, offset: int) -> object:
    try:
        recorder = Current.recorder
        if recorder is None:
            return _thin()
        frame = _getframe(1)
        if frame.f_code is not code:
            # Cython tells of its functions too, which have no frame.
            return _DISABLE
        function = recorder.functions.known.get(address_of(code)) or recorder.functions.of_code(code, frame)
        if function is None:
            return _DISABLE
        if not function.is_monitored:
            function.is_monitored = True
            _monitoring.set_local_events(_tool, code, _IN_USERS_CODE)
        if (busy and get_ident() in busy) or recorder.started(frame, function):
            return None
        if function.open_calls > _DEEP_RECURSION:
            # In the last frame that fits, the call of a callback would replace the RecursionError.
            _monitoring.set_events(_tool, _events.PY_START)
            recorder.miss_exceptions()
        return _thin()
    except RecursionError:
        Current.has_overflowed = True
        return None
    except Exception as error:
        if not swallows(error):
            raise
        return None


def _reached(code: CodeType, line: int) -> object:
    try:
        recorder = Current.recorder
        if recorder is None:
            return _thin()
        if busy and get_ident() in busy:
            return None
        frame = _getframe(1)
        function = recorder.functions.known.get(address_of(code)) or recorder.functions.of(frame)
        return None if function and recorder.reached(frame, function, line) else _thin()
    except RecursionError:
        Current.has_overflowed = True
        return None
    except Exception as error:
        if not swallows(error):
            raise
        return None


def _resumed(code: CodeType, offset: int) -> object:
    try:
        recorder = Current.recorder
        if recorder is None:
            return _thin()
        if busy and get_ident() in busy:
            return None
        frame = _getframe(1)
        function = recorder.functions.of(frame)
        return None if function and recorder.resumed(frame, function) else _thin()
    except RecursionError:
        Current.has_overflowed = True
        return None
    except Exception as error:
        if not swallows(error):
            raise
        return None


def _leaving(ending: Ending) -> Callable[[CodeType, int, object], object]:
    def left(code: CodeType, offset: int, value: object) -> object:
        try:
            recorder = Current.recorder
            if recorder is None:
                return _thin()
            if busy and get_ident() in busy:
                return None
            frame = _getframe(1)
            function = recorder.functions.known.get(address_of(code)) or recorder.functions.of(frame)
            return None if function and recorder.left(frame, function, ending, value) else _thin()
        except RecursionError:
            Current.has_overflowed = True
            return None
        except Exception as error:
            if not swallows(error):
                raise
            return None

    return left


def _raising(*, unwinds: bool) -> Callable[[CodeType, int, BaseException], None]:
    def raised(code: CodeType, offset: int, exception: BaseException) -> None:
        try:
            recorder = Current.recorder
            if recorder is None or (busy and get_ident() in busy):
                return
            function = recorder.functions.known.get(address_of(code))
            if function and unwinds:
                recorder.left(_getframe(1), function, "raise", exception)
            elif function:
                recorder.raised(_getframe(1), function, exception)
            if not recorder.bears_another_exception():
                _monitoring.set_events(_tool, _events.PY_START)
        except RecursionError:
            Current.has_overflowed = True
        except Exception as error:
            if not swallows(error):
                raise

    return raised


_CALLBACKS = {
    _events.PY_START: _started,
    _events.PY_RESUME: _resumed,
    _events.LINE: _reached,
    _events.PY_RETURN: _leaving("return"),
    _events.PY_YIELD: _leaving("yield"),
    _events.RAISE: _raising(unwinds=False),
    _events.PY_UNWIND: _raising(unwinds=True),
}
