"""anyio and its pytest plugin."""

from __future__ import annotations

from _assertpoint.libraries.asyncio import whoever_runs_the_loop
from _assertpoint.libraries.facts import (
    Effect,
    Fate,
    Library,
)

_SCOPES = ("CancelScope", "move_on_after", "move_on_at", "fail_after", "fail_at")

LIBRARY = Library(
    boundaries={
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
