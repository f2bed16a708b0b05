"""anyio and its pytest plugin."""

from __future__ import annotations

from types import FrameType
from typing import Any

from _assertpoint.base.inspecting.names import UNKNOWN, Scope
from _assertpoint.base.unmocked import pristine
from _assertpoint.libraries.asyncio import waiter_of, whoever_runs_the_loop
from _assertpoint.libraries.facts import (
    Effect,
    Fate,
    Library,
    Route,
    waiting_frames,
)

_MILLISECONDS_TO_WAIT = 50
_SCOPES = ("CancelScope", "move_on_after", "move_on_at", "fail_after", "fail_at")


def _waiter_soon(future: Any) -> Any:
    """The worker thread can overtake the task, which awaits the future just after it has handed it over."""
    for _ in range(_MILLISECONDS_TO_WAIT):
        if waiter_of(future) or future.done():
            break
        pristine.modules["time"].sleep(0.001)
    return waiter_of(future)


def _from_worker_thread(frame: FrameType) -> Fate | Route:
    """`to_thread.run_sync` raises a function's exception in the task that waits for the function."""
    future = Scope.of(frame).resolve(("future",))
    if future is UNKNOWN:
        # The backend's own `run`, which has the same name.
        return Route(None, may_be_replaced=True)
    task = _waiter_soon(future)
    frames = task and waiting_frames(task.get_coro(), ("anyio._backends.", "anyio.to_thread"))
    return Route(Fate.HANDLED, tuple(frames or ()))


LIBRARY = Library(
    boundaries={
        ("anyio._backends._asyncio", "run"): _from_worker_thread,
        ("anyio._backends._asyncio", "_run_tests_and_fixtures"): whoever_runs_the_loop,
        ("anyio._backends._asyncio", "run_test"): lambda frame: frame.f_back or Fate.HANDLED,
    },
    manager_factories={
        ("anyio._core._tasks", "create_task_group"): Effect.WRAPS,
        **{(f"anyio._backends._{backend}", "TaskGroup"): Effect.WRAPS for backend in ("asyncio", "trio")},
        # A cancel scope swallows only a cancellation.
        **{("anyio._core._tasks", name): Effect.PASSES for name in _SCOPES},
    },
)
