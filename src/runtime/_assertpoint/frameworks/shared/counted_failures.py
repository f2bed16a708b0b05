"""Removes a failure from the runner's count when it is overridden after the runner has logged it.

The runner then computes its own exit code, so every other reason for a failed run still counts.
"""

from __future__ import annotations

from collections.abc import Callable

from _assertpoint.base.messaging.channel import channel

_NOT_FAILING = ("passed", "skipped", "xfailed")


class CountedFailures:
    def __init__(self) -> None:
        #: By test id: for each logged failure, the function that makes the runner forget it.
        self._undoings: dict[str | None, list[Callable[[], None]]] = {}

    def add(self, test_id: str | None, undo: Callable[[], None]) -> None:
        self._undoings.setdefault(test_id, []).append(undo)

    def withdraw(self, test_id: str | None) -> None:
        for undo in self._undoings.pop(test_id, ()):
            undo()

    def withdraw_unless_failing(self, test_id: str | None) -> None:
        if test_id not in self._undoings:
            return
        change = channel.request({"type": "verdict", "testId": test_id, "outcome": "failed", "final": False})
        if change.get("outcome") in _NOT_FAILING and not change.get("restart"):
            self.withdraw(test_id)

    def withdraw_all_not_failing(self) -> None:
        """A choice at a late background failure can change the verdict of a test that ended long ago."""
        for test_id in list(self._undoings):
            self.withdraw_unless_failing(test_id)
