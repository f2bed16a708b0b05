"""asyncio."""

from __future__ import annotations

import sys
from types import FrameType
from typing import Any

from _assertpoint.base.frames import frames_from, identify
from _assertpoint.libraries.facts import Fate, Library

_CO_COROUTINE = 0x80


def whoever_runs_the_loop(frame: FrameType) -> Fate | FrameType:
    runners = (f for f in frames_from(frame) if identify(f) == ("asyncio.base_events", "run_until_complete"))
    return next((runner.f_back for runner in runners if runner.f_back), Fate.HANDLED)


def _task_whose_body_is(frame: FrameType) -> Any:
    asyncio: Any = sys.modules.get("asyncio")
    if not frame.f_code.co_flags & _CO_COROUTINE or asyncio is None or asyncio._get_running_loop() is None:
        return None
    task = asyncio.current_task()
    return task if task and getattr(task.get_coro(), "cr_frame", None) is frame else None


def receiver_of(frame: FrameType) -> Fate | FrameType | None:
    """Who gets an exception that leaves this frame, if it is the body of a task."""
    task = _task_whose_body_is(frame)
    if task is None:
        return None
    callbacks = (getattr(callback, "__name__", "") for callback, _ in task._callbacks or ())
    return whoever_runs_the_loop(frame) if "_run_until_complete_cb" in callbacks else Fate.HANDLED


LIBRARY = Library(task_receiver=receiver_of)
