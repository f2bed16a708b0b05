"""Trio."""

from __future__ import annotations

import sys
from types import FrameType
from typing import Any

from _assertpoint.base.inspecting.frames import frames_from, identify
from _assertpoint.libraries.facts import (
    Effect,
    Fate,
    Library,
    Route,
    waiting_frames,
)

_SCOPES = ("CancelScope", "move_on_after", "move_on_at", "fail_after", "fail_at")


def _route(frame: FrameType) -> Route | None:
    context = getattr(sys.modules.get("trio._core._run"), "GLOBAL_RUN_CONTEXT", None)
    task: Any = getattr(context, "task", None)
    if task is None or getattr(task.coro, "cr_frame", None) is not frame:
        return None
    own, main = task, task._runner.main_task
    through: list[FrameType] = []
    while task is not main:
        frames = task.parent_nursery and waiting_frames(
            task.parent_nursery.parent_task.coro, ("trio.", "anyio.")
        )
        if frames is None:
            return Route(Fate.HANDLED)
        through += frames
        task = task.parent_nursery.parent_task
    runs = (each.f_back for each in frames_from(frame) if identify(each) == ("trio._core._run", "run"))
    # A task that ends with a nursery open gets a RuntimeError instead.
    then = next(runs, None) or Fate.HANDLED
    return Route(then, tuple(through), is_wrapped=task is not own, may_be_replaced=True)


LIBRARY = Library(
    task_route=_route,
    # Trio sets the `__module__` of its exports to "trio".
    manager_factories={
        ("trio", "open_nursery"): Effect.WRAPS,
        ("trio._core._run", "NurseryManager"): Effect.WRAPS,
        **{("trio", name): Effect.PASSES for name in _SCOPES},
    },
    endings=(("trio", "Cancelled"),),
)
