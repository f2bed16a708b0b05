"""Follows an exception out through the `try` and `with` regions of one frame."""

from __future__ import annotations

import dis
from collections.abc import Callable
from typing import Any

from _assertpoint.base import sources
from _assertpoint.base.names import UNKNOWN, Scope
from _assertpoint.base.syntax import Position
from _assertpoint.fate import outline
from _assertpoint.libraries.facts import Effect

_END_OF_LINE = 1 << 30


class Flight:
    def __init__(
        self, exception: BaseException, effect_of_with: Callable[[Flight, Scope, Any], Effect]
    ) -> None:
        self.exception = exception
        self._effect_of_with = effect_of_with
        #: An `__exit__` or a `finally` on the way may have raised something else in its place.
        self.maybe_replaced = False

    def meets(self, classes: Any, effect: Effect) -> Effect:
        """`effect` if a handler for these classes takes the exception."""
        try:
            if issubclass(type(self.exception), classes):
                return effect
        except TypeError:
            return Effect.UNSURE
        return Effect.UNSURE if self.maybe_replaced else Effect.PASSES

    def through(self, scope: Scope, position: Position | None = None) -> Effect:
        """Without a position, from the line that the frame is on."""
        regions = outline.regions_of(scope.code)
        if regions is None:
            return Effect.UNSURE if _has_handlers(scope.code) else Effect.PASSES
        line = (scope.frame and scope.frame.f_lineno) or 0
        earliest, latest = (position, position) if position else ((line, 0), (line, _END_OF_LINE))
        for start, end, kind, details in regions:
            if kind == "yield" or not (start <= latest and earliest < end):
                continue
            if kind == "with":
                effect = self._effect_of_with(self, scope, details)
            elif kind == "finally":
                self.maybe_replaced = True
                effect = Effect.UNSURE if details else Effect.PASSES
            else:
                effect = self._through_clauses(scope, kind, details)
            if effect is not Effect.PASSES:
                return effect
        return Effect.PASSES

    def _through_clauses(self, scope: Scope, kind: str, clauses: Any) -> Effect:
        if kind == "except*" and hasattr(self.exception, "exceptions"):
            # What is left of a group shows only after the clauses have run.
            return Effect.UNSURE
        for names, reraises in clauses:
            effect = self.meets(tuple(scope.resolve(name) for name in names), Effect.CAUGHT)
            if effect is Effect.UNSURE and self._is_unrelated(scope, names):
                continue
            if not reraises and effect is not Effect.PASSES:
                return effect
            if reraises and effect is Effect.CAUGHT and not self.maybe_replaced:
                break
        return Effect.PASSES

    def _is_unrelated(self, scope: Scope, names: Any) -> bool:
        """A library that runs the test, such as asyncio, is not waiting for a replacement."""
        return not sources.is_user(scope.code.co_filename) and UNKNOWN not in map(scope.resolve, names)


def _has_handlers(code: Any) -> bool:
    if hasattr(code, "co_exceptiontable"):
        return bool(code.co_exceptiontable)
    return any(instruction.opname.startswith("SETUP_") for instruction in dis.get_instructions(code))
