"""Decides which calls and lines are recorded: all at first, and later in a very long test the rare ones.

From then on each statement of test code starts afresh with a share of what is left, so that the last ones
before the failure are there too.
"""

from __future__ import annotations

from _assertpoint import protocol

_WHOLE_LINES = 102_000
#: A line can call, yield and raise many times.
_WHOLE_EVENTS = 4 * _WHOLE_LINES
#: Events, for the rest of the test.
_AFTERWARDS = 30_000
_LEAST_OF_STATEMENT = 60
#: Lines that run for the first time are recorded beyond all shares, up to this many.
_NEW_LINES = 20_000
#: A place that a statement reaches more often is a repeat.
_REPEATS = 20
#: Each of the first so many runs of a line of test code is a statement.
_STATEMENTS_A_LINE = 5
#: Python has every function that runs afterwards instrumented again.
_COST_OF_WAKING = 40
_AWAITED_RETURNS = 250_000


class Budget:
    def __init__(self, *, scale: int) -> None:
        self.lines_left = _WHOLE_LINES * scale
        self._events_left = _WHOLE_EVENTS * scale
        self._left = _AFTERWARDS
        self._new_lines_left = _NEW_LINES
        self._share = self._grace = 0
        #: By place: how often it has run, and how often in this statement.
        self._runs: dict[int, int] = {}
        self._hits: dict[int, int] = {}
        self.is_hurried = False
        self._returns_left = _AWAITED_RETURNS
        self.begin_statement()

    @property
    def gap(self) -> protocol.Gap:
        """What is being left out."""
        return "deadline" if self.is_hurried else "repeats" if self._new_lines_left > 0 else "lines"

    def count(self, place: int) -> int:
        runs = self._runs[place] = self._runs.get(place, 0) + 1
        return runs

    def is_statement(self, runs: int) -> bool:
        return runs <= _STATEMENTS_A_LINE

    def begin_statement(self, *, is_last: bool = False) -> None:
        self._hits = {}
        self._share = max(_LEAST_OF_STATEMENT, self._left if is_last else self._left // 3)
        if self.is_hurried:
            self._share = _LEAST_OF_STATEMENT

    def hurry(self) -> None:
        """For a statement whose time is running out."""
        self._share = self._grace = 0
        self.is_hurried = True

    def is_whole(self) -> bool:
        self._events_left -= 1
        return self.lines_left > 0 and self._events_left > 0 and not self.is_hurried

    def affords(self, place: int) -> bool:
        """Outside a gap, once the recording is no longer whole."""
        if not self._is_rare(place):
            self._grace -= 1
            if self._grace < 0:
                return False
        return self._pay(1)

    def ends_gap(self, place: int) -> bool:
        if not self._is_rare(place):
            return False
        if self.is_whole():
            return True
        # What follows a rare place is recorded for a while, however often it repeats.
        self._grace = self._share // 10
        return self._pay(_COST_OF_WAKING)

    def affords_first_run(self, *, is_line: bool) -> bool:
        """Inside a gap."""
        self._new_lines_left -= is_line
        return not is_line or (self._new_lines_left > 0 and not self.is_hurried)

    def awaits_return(self) -> bool:
        """Inside a gap: whether to hear of another return, to find that of a call from before the gap."""
        self._returns_left -= 1
        return self._returns_left > 0 and not self.is_hurried

    def _is_rare(self, place: int) -> bool:
        hits = self._hits[place] = self._hits.get(place, 0) + 1
        return hits <= _REPEATS

    def _pay(self, cost: int) -> bool:
        if self._share < cost:
            return False
        self._share -= cost
        self._left = max(0, self._left - cost)
        return True
