"""Hypothesis."""

from __future__ import annotations

from types import FrameType
from typing import Any

from _assertpoint.base.inspecting.frames import frames_from
from _assertpoint.base.inspecting.names import Scope
from _assertpoint.base.patching.wrapping import around
from _assertpoint.base.tracking import overhead
from _assertpoint.libraries.facts import Fate, Library


def _hypothesis_example(frame: FrameType) -> Fate | FrameType:
    """Hypothesis swallows failures while it shrinks, and re-raises the failure of its final run."""
    if Scope.of(frame).resolve(("is_final",)) is not True:
        return Fate.HANDLED
    entry = (caller for caller in frames_from(frame) if caller.f_code.co_name == "wrapped_test")
    return next((caller.f_back for caller in entry if caller.f_back), Fate.HANDLED)


def _excuse_recording(module: Any, _: object) -> None:
    """Deadlines and health checks leave out the time of garbage collection, and so they do ours."""
    if hasattr(module, "gc_cumulative_time"):
        around(module, "gc_cumulative_time", lambda original: original() + overhead.seconds)


LIBRARY = Library(
    boundaries={("hypothesis.core", "execute_once"): _hypothesis_example},
    adaptations=dict.fromkeys(
        ("hypothesis.core", "hypothesis.stateful", "hypothesis.internal.conjecture.data"), _excuse_recording
    ),
)
