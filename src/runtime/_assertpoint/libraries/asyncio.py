"""asyncio. anyio's task groups run on it too."""

from __future__ import annotations

import sys
from types import FrameType, FunctionType, MethodType
from typing import Any

from _assertpoint.base.inspecting.frames import frames_from, identify
from _assertpoint.libraries.facts import (
    Effect,
    Fate,
    Library,
    Route,
    waiting_frames,
)

_OWN_MODULES = ("asyncio.", "anyio.")


def whoever_runs_the_loop(frame: FrameType) -> Fate | FrameType:
    runners = (f for f in frames_from(frame) if identify(f) == ("asyncio.base_events", "run_until_complete"))
    return next((runner.f_back for runner in runners if runner.f_back), Fate.HANDLED)


def _callbacks(task: Any) -> list[Any]:
    return [callback for callback, _ in getattr(task, "_callbacks", None) or ()]


def waiter_of(future: Any) -> Any:
    """The task that awaits this future, if nothing else listens to it."""
    owners = [getattr(callback, "__self__", None) for callback in _callbacks(future)]
    return owners[0] if len(owners) == 1 and type(owners[0]).__name__ == "Task" else None


def _host_of(task: Any) -> Any:
    """The task that opened this task's task group."""
    for callback in _callbacks(task):
        if type(callback) is MethodType and type(callback.__self__).__module__ == "asyncio.taskgroups":
            return vars(callback.__self__).get("_parent_task")
        if type(callback) is FunctionType and callback.__module__ == "anyio._backends._asyncio":
            cells = dict(zip(callback.__code__.co_freevars, callback.__closure__ or (), strict=True))
            started = cells["task_status_future"].cell_contents if "task_status_future" in cells else None
            # Until a task calls `started()`, its exception goes to the caller of `start()`.
            if "self" in cells and (started is None or (started.done() and not started.cancelled())):
                return getattr(getattr(cells["self"].cell_contents, "cancel_scope", None), "_host_task", None)
    return None


def _route(frame: FrameType) -> Route | None:
    asyncio: Any = sys.modules.get("asyncio")
    task = asyncio and asyncio._get_running_loop() is not None and asyncio.current_task()
    if not task or getattr(task.get_coro(), "cr_frame", None) is not frame:
        return None
    own, through = task, []
    while (host := _host_of(task)) is not None:
        frames = waiting_frames(host.get_coro(), _OWN_MODULES)
        if frames is None:
            return Route(Fate.HANDLED)
        through += frames
        task = host
    is_main = any(getattr(each, "__name__", "") == "_run_until_complete_cb" for each in _callbacks(task))
    return Route(
        whoever_runs_the_loop(frame) if is_main else Fate.HANDLED, tuple(through), is_wrapped=task is not own
    )


LIBRARY = Library(
    task_route=_route,
    manager_factories={("asyncio.taskgroups", "TaskGroup"): Effect.WRAPS},
    endings=(("asyncio.exceptions", "CancelledError"),),
)
