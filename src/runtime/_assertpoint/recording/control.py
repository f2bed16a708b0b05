"""Starts and ends recordings, and hands one over at a failure. A run that records nothing needs only this."""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module
from types import FrameType

from _assertpoint import protocol
from _assertpoint.base import settings
from _assertpoint.base.hints import Any
from _assertpoint.base.inspecting.frames import TracebackEntry, frames_from, is_our_frame
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.messaging.faults import contained
from _assertpoint.base.patching import auditing
from _assertpoint.base.source import versions
from _assertpoint.base.tracking import session
from _assertpoint.base.tracking.tests import Test
from _assertpoint.base.unmocked import pristine
from _assertpoint.recording.current import Current

_USES_MONITORING = sys.version_info >= (3, 12)
_MOST_TESTS_FOR_AUTO = 25

#: Other modules only read it.
is_on = False


@cache
def load() -> tuple[Any, Any]:
    """The recorder's class, and the module that feeds it."""
    listener = import_module(f"{__package__}.{'monitoring' if _USES_MONITORING else 'tracing'}")
    return import_module(f"{__package__}.recorder").Recorder, listener


def begin(test: Test) -> None:
    mode = settings.policy["record"]
    are_few = 0 < session.test_count <= _MOST_TESTS_FOR_AUTO or session.is_one_function
    is_wanted = mode == "always" or (mode == "auto" and _USES_MONITORING and are_few)
    if test.id in settings.policy["recordedTests"] or (is_wanted and test.phase != "import"):
        _start(test.id)
    else:
        stop()


def end() -> None:
    """The recording goes on until the next test begins, since a thread can fail after its test."""
    if is_on and not _USES_MONITORING:
        load()[1].stop()


def stop() -> None:
    global is_on
    if is_on:
        is_on = False
        Current.replace(None)
        load()[1].stop()


def _heap_is_searched(event: str, arguments: object) -> None:
    """The test would find the recorder's objects, and count them as a leak."""
    searcher = sys._getframe(2)
    if Current.recorder is not None and not is_our_frame(searcher):
        Current.give_up_for_inspection()


def take_up(is_recorded: bool) -> None:
    """In a worker, when work arrives. The tasks of one test share a recording, and so a budget."""
    if not is_recorded:
        stop()
    elif Current.recorder is None or Current.test_id != session.test.id:
        _start(session.test.id)
    else:
        Current.recorder.begin_task()


def forget_old_code() -> None:
    if is_on and not session.test.inspects_heap:
        _renew(Current.test_id, is_after_edit=True)
        load()[1].switch_on()


def _renew(test_id: str | None, *, is_after_edit: bool) -> None:
    recorder, listener = load()
    is_requested = test_id in settings.policy["recordedTests"]
    Current.replace(recorder(listener.switch_on, is_requested=is_requested, is_after_edit=is_after_edit))
    Current.test_id = test_id


def _start(test_id: str | None) -> None:
    global is_on
    with contained:
        _follow_forks()
        auditing.listen(_heap_is_searched, "gc.get_objects", "gc.get_referrers")
        _renew(test_id, is_after_edit=False)
        is_on = load()[1].start()
        if not is_on:
            Current.recorder = None
            text = "Nothing is recorded, since other tools have taken the ids 5 and 3 of sys.monitoring."
            channel.send({"type": "notice", "message": text})


@cache
def _follow_forks() -> None:
    def in_child() -> None:
        if is_on:
            _start(Current.test_id)

    if hasattr(pristine.modules["os"], "register_at_fork"):
        pristine.modules["os"].register_at_fork(after_in_child=in_child)


def stand_aside() -> bool:
    """Before Python 3.12, around whatever switches debugpy's tracing. If true, `come_back` is due."""
    return is_on and not _USES_MONITORING and bool(load()[1].release_thread())


def come_back() -> None:
    load()[1].take_thread()


def follow_debugger(change: Callable[[], object]) -> None:
    if is_on and not _USES_MONITORING:
        load()[1].follow_debugger(change)
    else:
        change()


def hand_over(test: Test, entries: list[TracebackEntry]) -> protocol.Position | None:
    """Sends the log so far, and returns where in it the failure is."""
    if test.id == Current.test_id:
        with contained:
            return _position(test, [(entry.frame, entry.line) for entry in entries])
    return None


def hand_over_threads() -> list[protocol.Position]:
    """For a stop at a breakpoint: where each thread is."""
    stacks = [list(frames_from(top))[::-1] for top in sys._current_frames().values()]
    positions = (
        _position(
            session.test, [(each, versions.line_now(each.f_code, each.f_lineno or 0)) for each in stack]
        )
        for stack in stacks
    )
    return [position for position in positions if position and position["stack"]]


def _position(test: Test, places: list[tuple[FrameType, int]]) -> protocol.Position | None:
    recorder = Current.recorder
    if recorder is None:
        return None
    stack = recorder.stack.at_failure(places)
    recorder.heap.objects.constants.log_texts()
    position: protocol.Position = {
        "serial": recorder.log.serial,
        "stack": stack,
        "end": recorder.log.send(),
        "isAfterEdit": recorder.is_after_edit,
    }
    if test.place:
        position["test"] = {"path": test.place[0], "name": test.place[2]}
    return position
