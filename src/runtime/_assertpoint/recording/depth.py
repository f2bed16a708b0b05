"""How long each look at the values may take. Lines are cheap and depth is dear, so depth goes first.

Cost is counted, not timed, so a test gives the same recording on a busy machine. A unit is about 1 µs.
"""

from __future__ import annotations

#: For what the running function names, for all else that the frames hold, and for the inside of libraries.
Rooms = tuple[float, float, float]

AT_FAILURE: Rooms = (20_000, 20_000, 20_000)
#: For a frame that is found after a gap.
SHALLOW: Rooms = (30, 15, 0)

#: Rooms shrink as this is used up.
_TOTAL = 700_000
_NEAR, _LEAST = 36, 5
#: What a look leaves of its income is saved for those that need more.
_INCOME = 14
_MOST_SAVED = 25_000
#: A place that has run more often gets little of the savings.
_RARE = 20
#: For the first run of each line of test code.
_FOR_STATEMENTS = 30_000


class Depth:
    def __init__(self, *, scale: int) -> None:
        self._total = self._left = float(_TOTAL * scale)
        self._near, self._income = _NEAR * scale, _INCOME * scale
        self._saved = float(_MOST_SAVED)
        self._for_statements = float(_FOR_STATEMENTS * scale)

    def rooms(self, hits: int) -> Rooms:
        """For a place that has run so many times."""
        share = self._left / self._total
        if share <= 0:
            return _LEAST, 0, 0
        self._saved = saved = min(self._saved + self._income * share, _MOST_SAVED)
        far = self._income * share + saved / (40 if hits <= _RARE else 400)
        return max(_LEAST, self._near * share, far), far, far if saved > 0.8 * _MOST_SAVED else 0

    def rooms_of_statement(self) -> Rooms:
        room = self._for_statements / 12
        self._for_statements -= room
        self._saved += room
        near, far, _ = self.rooms(1)
        return near + room, far + room, room

    @property
    def is_overdrawn(self) -> bool:
        return self._left < -_TOTAL

    def spend(self, cost: float) -> None:
        self._left -= cost
        self._saved = max(0, self._saved - cost)

    def give_up(self) -> None:
        self._left = self._for_statements = 0
