"""Decides which events are worth their cost.

Cost is counted, not timed, so a test gives the same recording on a busy machine. A unit is one or two
microseconds. A statement of test code starts a section, which may spend a share of what is left. The further
a section gets through its share, the fewer repeats it records.
"""

from __future__ import annotations

_TOTAL = 8_000_000
#: Kept for later sections, however much the early ones have to record.
_RESERVE = 500_000
_HURRIED = 40_000
#: A recording that the user has restarted the test for may take so many times as much.
_ON_REQUEST = 12
#: While no more is spent, every step looks far into its values.
_GENEROUS = 5_000
#: Each of the first so many runs of a line of test code starts a section.
_SECTIONS_A_LINE = 5


class Level:
    def __init__(self, *, repeats: int, wakes: int, grace: int) -> None:
        #: A place that is reached more often begins a gap.
        self.repeats = repeats
        #: A place that is reached no more often ends one.
        self.wakes = wakes
        #: After a gap, this many events are recorded however often they repeat.
        self.grace = grace


_AMPLE_REPEATS = 1500
_SHORT = Level(repeats=20, wakes=20, grace=40)
#: Ending a gap costs too much, so what is new is recorded inside it.
_SCARCE = Level(repeats=2, wakes=0, grace=0)
_SPENT = Level(repeats=0, wakes=0, grace=0)


#: How much of what is left a section may spend on each of the first three levels.
Share = tuple[float, float, float]
OF_SETUP: Share = (0.35, 0.1, 0.1)
OF_STATEMENT: Share = (0.65, 0.2, 0.15)
OF_LAST_STATEMENT: Share = (1, 0.6, 0.7)


class Budget:
    def __init__(self, *, is_requested: bool) -> None:
        self._scale = _ON_REQUEST if is_requested else 1
        self.left: float = _TOTAL * self._scale
        self._generous_until = self.left - _GENEROUS * self._scale
        self._ample = Level(repeats=_AMPLE_REPEATS * self._scale, wakes=50, grace=200)
        self._hits: dict[int, int] = {}
        self._hits_in_tests: dict[int, int] = {}
        self._grace = 0
        self.begin_section(OF_SETUP)

    def begin_section(self, share: Share) -> None:
        self._hits = {}
        self._ample_until = self.left - share[0] * max(0, self.left - _RESERVE)
        self._short_until = self._ample_until * (1 - share[1])
        self._scarce_until = self._short_until * (1 - share[2])

    def hurry(self) -> None:
        """For a test that has a deadline."""
        if self.left > _HURRIED:
            self.left = _HURRIED
            self.begin_section(OF_STATEMENT)

    def _level(self) -> Level:
        left = self.left
        if left > self._short_until:
            return self._ample if left > self._ample_until else _SHORT
        return _SCARCE if left > self._scarce_until else _SPENT

    @property
    def is_generous(self) -> bool:
        return self.left > self._generous_until

    @property
    def is_short(self) -> bool:
        return self.left <= self._short_until

    @property
    def is_spent(self) -> bool:
        return self.left <= self._scarce_until

    def affords_wide_look(self) -> bool:
        return self.left > _TOTAL - _RESERVE

    def is_new_in_test(self, place: int) -> bool:
        hits = self._hits_in_tests[place] = self._hits_in_tests.get(place, 0) + 1
        return hits <= _SECTIONS_A_LINE

    def count(self, place: int) -> int:
        hits = self._hits[place] = self._hits.get(place, 0) + 1
        return hits

    def affords(self, hits: int) -> bool:
        """Outside a gap."""
        level = self._level()
        if hits <= level.repeats:
            return True
        self._grace = min(self._grace, level.grace) - 1
        return self._grace >= 0

    def ends_gap(self, hits: int) -> bool:
        level = self._level()
        self._grace = level.grace
        return hits <= level.wakes

    def affords_in_gap(self, hits: int) -> bool:
        return hits == 1 and not self.is_spent
