"""Hypothesis."""

from __future__ import annotations

from types import FrameType

from _assertpoint.base.inspecting.frames import frames_from
from _assertpoint.base.inspecting.names import Scope
from _assertpoint.libraries.facts import Fate, Library


def _hypothesis_example(frame: FrameType) -> Fate | FrameType:
    """Hypothesis swallows failures while it shrinks, and re-raises the failure of its final run."""
    if Scope.of(frame).resolve(("is_final",)) is not True:
        return Fate.HANDLED
    entry = (caller for caller in frames_from(frame) if caller.f_code.co_name == "wrapped_test")
    return next((caller.f_back for caller in entry if caller.f_back), Fate.HANDLED)


LIBRARY = Library(boundaries={("hypothesis.core", "execute_once"): _hypothesis_example})
