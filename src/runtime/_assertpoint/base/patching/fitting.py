"""Applies a set of patches completely or not at all.

Patches rely on private names, which any Python version may change. A half-applied set could change a verdict.
"""

from __future__ import annotations

from _thread import _local
from collections.abc import Callable
from types import FunctionType, TracebackType

from _assertpoint.base.messaging.channel import channel

_state = _local()


class NoSourceError(LookupError):
    """The standard library has only bytecode, as in Windows' embeddable Python."""


class AllOrNothing:
    """If the `with` block raises, its patches are undone and the user is told."""

    def __init__(self, subject: str) -> None:
        self._subject = subject
        self.undoings: list[Callable[[], object]] = []

    def __enter__(self) -> None:
        self._outer, _state.block = getattr(_state, "block", None), self

    def __exit__(self, kind: object, error: BaseException | None, traceback: TracebackType | None) -> bool:
        _state.block = self._outer
        if not isinstance(error, Exception):
            return False
        for undo in reversed(self.undoings):
            undo()
        tell_of_misfit(self._subject, error)
        return True


def is_in_block() -> bool:
    return getattr(_state, "block", None) is not None


def note_undoing(undo: Callable[[], object]) -> None:
    if is_in_block():
        _state.block.undoings.append(undo)


def tell_of_misfit(subject: str, error: Exception) -> None:
    cause = f"{type(error).__name__}: {error}"
    if isinstance(error, NoSourceError):
        # The adapter shows identical messages only once.
        subject, cause = "all threads, workers and tasks", "its library has no source files"
    message = (
        f"Assertpoint cannot follow {subject} in this Python, so it may miss exceptions there ({cause})."
    )
    channel.send({"type": "notice", "message": message})


def methods_using(kind: type, attribute: str) -> list[FunctionType]:
    methods = (each for each in vars(kind).values() if type(each) is FunctionType)
    return [method for method in methods if attribute in method.__code__.co_names]


def require(kind: type, *attributes: str) -> None:
    """Checks that instances have the private attributes that a hook will read."""
    for attribute in attributes:
        if not hasattr(kind, attribute) and not methods_using(kind, attribute):
            raise LookupError(f"{kind.__name__} has no `{attribute}`")
