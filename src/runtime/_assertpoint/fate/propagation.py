"""Follows an exception through the `try` and `with` regions of one frame, and notes what is uncertain."""

from __future__ import annotations

import dis
from collections.abc import Callable
from typing import Any

from _assertpoint.base.inspecting.names import Scope, derives_from, is_a, members_of
from _assertpoint.base.source import sources
from _assertpoint.base.source.syntax import Position
from _assertpoint.fate import own_runs, try_regions
from _assertpoint.libraries.facts import Effect

_END_OF_LINE = 1 << 30
_ITERATION = (StopIteration, StopAsyncIteration)


class Propagation:
    def __init__(
        self, exception: BaseException, effect_of_with: Callable[[Propagation, Scope, Any], Effect]
    ) -> None:
        self.exception = exception
        self._effect_of_with = effect_of_with
        #: Other code, such as a clean-up or a native caller, may have raised a different exception instead.
        self.maybe_replaced = False
        #: The exception is now inside an exception group.
        self.is_wrapped = False
        #: A library may have swallowed the exception. If not, a guard in the user's next frame sees it.
        self.maybe_swallowed = False
        #: A library's context manager may have caught and stored the exception.
        self.maybe_kept = False
        #: The exception goes from a test method, `setUp` or `tearDown` to the test case's custom `run`.
        self.leaves_case = False
        self._user_has_cleaned_up = False

    @property
    def may_be_of_any_class(self) -> bool:
        """Whether the user's code or a task group may have put another exception in its place."""
        return self._user_has_cleaned_up or self.is_wrapped

    def wrap(self) -> None:
        self.is_wrapped = self.maybe_replaced = True

    def meets(self, classes: Any, effect: Effect) -> Effect:
        """Returns `effect` if a handler for these classes catches the exception."""
        classes = _flat(classes)
        if not all(is_a(each, type) and derives_from(each, BaseException) for each in classes):
            return Effect.UNSURE
        if derives_from(type(self.exception), classes):
            return effect
        # `raises` and `suppress` use `issubclass`, which a metaclass can override.
        is_virtual = any(type(each) is not type for each in classes)
        return (
            Effect.UNSURE
            if self.maybe_replaced or (is_virtual and effect is Effect.EXPECTED)
            else Effect.PASSES
        )

    def through(self, scope: Scope, position: Position | None = None) -> Effect:
        """The effect of the regions around `position`, or by default around the frame's current line."""
        regions = try_regions.regions_of(scope.code)
        if regions is None:
            return Effect.UNSURE if _has_handlers(scope.code) else Effect.PASSES
        line = (scope.frame and scope.frame.f_lineno) or 0
        earliest, latest = (position, position) if position else ((line, 0), (line, _END_OF_LINE))
        for start, end, kind, details in regions:
            if kind == "yield" or not (start <= latest and earliest < end):
                continue
            if kind.startswith("except"):
                effect = self._through_clauses(scope, kind, details, start)
            else:
                effect = self._through_clean_up(scope, kind, details)
            if effect is not Effect.PASSES:
                return effect
        return Effect.PASSES

    def _through_clean_up(self, scope: Scope, kind: str, details: Any) -> Effect:
        if kind == "with":
            effect = self._effect_of_with(self, scope, details)
        else:
            effect = Effect.WRAPS if kind == "regroup" else Effect.UNSURE if details else Effect.PASSES
        if effect is Effect.INERT:
            return Effect.PASSES
        self._clean_up_runs(scope)
        if effect is Effect.WRAPS:
            self.wrap()
        return Effect.PASSES if effect is Effect.WRAPS else effect

    def _clean_up_runs(self, scope: Scope) -> None:
        self.maybe_replaced = True
        self._user_has_cleaned_up |= sources.is_user(scope.code.co_filename)

    def _through_clauses(self, scope: Scope, kind: str, clauses: Any, start: Position) -> Effect:
        if kind == "except*" and members_of(self.exception):
            # Which members of the group remain is known only after the clauses have run.
            return Effect.UNSURE
        for index, (names, reraises, runs_code) in enumerate(clauses):
            classes = _flat(tuple(scope.resolve(name) for name in names))
            if kind == "except*" and any(is_a(each, type) and _is_group_class(each) for each in classes):
                # Python raises a TypeError for `except*` with an exception group class.
                return Effect.UNSURE
            effect = self.meets(classes, Effect.CAUGHT)
            if effect is Effect.PASSES:
                continue
            if not reraises:
                if effect is Effect.CAUGHT and self._is_reported(scope, start, index):
                    return Effect.FAILS
                if effect is Effect.CAUGHT or self._awaits_replacement(scope, classes):
                    return effect
                continue
            is_sure = effect is Effect.CAUGHT and not self.maybe_replaced
            if runs_code:
                self._clean_up_runs(scope)
            if kind == "except*":
                self.wrap()
            if is_sure:
                break
        return Effect.PASSES

    def _is_reported(self, scope: Scope, start: Position, clause: int) -> bool:
        may_report = self.leaves_case or own_runs.may_report(scope.code)
        return may_report and own_runs.reports_failure(scope, start, clause)

    def _awaits_replacement(self, scope: Scope, classes: tuple[Any, ...]) -> bool:
        """Whether a clause that does not match the original exception may catch its replacement."""
        if sources.is_user(scope.code.co_filename) or not all(is_a(each, type) for each in classes):
            return True
        if not any(map(_is_error_class, classes)):
            return False
        # A library's handler above the test must not prevent every pause inside the test.
        self.maybe_swallowed = True
        return self.may_be_of_any_class


def _is_error_class(kind: type) -> bool:
    """False for interrupts, cancellations and the end of an iteration, which the test's runner handles."""
    is_error = derives_from(kind, Exception) and not derives_from(kind, _ITERATION)
    return is_error or _is_group_class(kind)


def _is_group_class(kind: type) -> bool:
    return any(base.__name__ == "BaseExceptionGroup" for base in kind.__mro__)


def _flat(classes: Any) -> tuple[Any, ...]:
    return tuple(each for part in classes for each in _flat(part)) if type(classes) is tuple else (classes,)


def _has_handlers(code: Any) -> bool:
    if hasattr(code, "co_exceptiontable"):
        return bool(code.co_exceptiontable)
    return any(instruction.opname.startswith("SETUP_") for instruction in dis.get_instructions(code))
