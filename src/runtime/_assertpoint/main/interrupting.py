"""Ends a run on Stop as Ctrl+C would, so that teardown runs. The adapter kills whatever takes too long."""

from __future__ import annotations

import sys
from _thread import get_ident
from contextlib import suppress

from _assertpoint.base.hints import Any
from _assertpoint.base.inspecting.frames import frames_from, is_our_frame
from _assertpoint.base.patching.wrapping import Original, around
from _assertpoint.base.tracking import session
from _assertpoint.base.unmocked import pristine
from _assertpoint.debugger import loading

__tracebackhide__ = True

_os, _signal = pristine.modules["os"], pristine.modules["_signal"]

_pid = 0
_was_sent = False
#: How many of debugpy's pausing functions the main thread is inside.
_pause_depth = 0
#: Holds an item while an interrupt is pending. The thread that removes the item delivers the interrupt.
_due: list[None] = []


def install() -> None:
    """Call this in a process that runs tests. Its forked children are not interrupted; teardown ends them."""
    global _pid
    _pid = _os.getpid()


def was_interrupted() -> bool:
    return _was_sent


def interrupt() -> None:
    """Runs on the channel's reader thread: on Stop, and again if another test starts."""
    global _was_sent
    if _os.getpid() != _pid or _was_sent:
        return
    _start_no_further_test()
    if session.test.phase == "teardown":
        return
    _was_sent = True
    _make_unittest_tear_down()
    _due.append(None)
    if _pause_depth == 0 and _take_due():
        if hasattr(_signal, "pthread_kill"):
            _signal.pthread_kill(pristine.main_thread_id, _signal.SIGINT)
        else:
            _signal.raise_signal(_signal.SIGINT)


def _take_due() -> bool:
    with suppress(IndexError):
        _due.pop()
        return True
    return False


def _start_no_further_test() -> None:
    if session.test.item is not None:
        session.test.item.session.shouldstop = "Stopped"
    results = list(getattr(sys.modules.get("unittest.signals"), "_results", ()))
    results.append(getattr(getattr(session.test.case, "_outcome", None), "result", None))
    for result in results:
        if hasattr(result, "stop"):
            result.stop()
            # Otherwise the next subtest would start.
            result.failfast = True


def _make_unittest_tear_down() -> None:
    """unittest skips `tearDown` and cleanups after a KeyboardInterrupt, so make it see an ordinary error."""
    if "unittest.case" in sys.modules:
        vars(sys.modules["unittest.case"])["KeyboardInterrupt"] = ()
    # With `--catch`, and in Django, the first signal would let the test continue.
    if handler := getattr(sys.modules.get("unittest.signals"), "_interrupt_handler", None):
        handler.called = True


def follow_pauses() -> None:
    """Call this once debugpy is attached."""
    for name in ("do_wait_suspend", "trigger_exception_handler"):
        around(loading.debugger(), name, _pause)


def _pause(original: Original, *args: Any, **kwargs: Any) -> Any:
    """Raises a pending interrupt right after the pause. During the pause, debugpy would swallow it."""
    global _pause_depth
    if get_ident() != pristine.main_thread_id:
        return original(*args, **kwargs)
    _pause_depth += 1
    try:
        result = original(*args, **kwargs)
    finally:
        _pause_depth -= 1
    if _pause_depth == 0 and _take_due():
        # pytest then names the paused line as the place of the interrupt.
        for frame in filter(is_our_frame, frames_from(sys._getframe())):
            frame.f_globals["__tracebackhide__"] = True
        raise KeyboardInterrupt
    return result
