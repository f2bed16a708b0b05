"""How long each look at the values may take. Lines are cheap and depth is dear, so depth goes first.

Cost is counted, not timed, so a test gives the same recording on a busy machine. A unit is about 1 µs.
"""

from __future__ import annotations

#: For what the running line names, for all else that the frames hold, and for the inside of libraries.
Rooms = tuple[float, float, float]

AT_FAILURE: Rooms = (20_000, 20_000, 20_000)
#: For a frame that is found after a gap.
SHALLOW: Rooms = (30, 15, 0)
#: Only the variables themselves are read, and no object.
NO_ROOM: Rooms = (0, 0, 0)
#: An exception is read even then.
FOR_EXCEPTION: Rooms = (4, 0, 0)

#: Rooms shrink as these are used up. Repeats have their own, and leave some for what comes after them.
_FOR_RARE, _FOR_REPEATS = 300_000, 400_000
#: A place that has run more often is a repeat, unless a test's statement has begun within so many looks.
_RARE, _FRESH_LOOKS = 20, 200
#: What a look costs that goes beyond the variables at all.
_COST_OF_LOOKING = 4
#: Even in debt, a look has this much for what is near, and for the rest.
_LEAST_NEAR, _LEAST_FAR = 11, 4
#: The inside of libraries is looked at only while the whole look takes less than this.
_OF_LIBRARIES = 40
#: What a look leaves of its income is saved for those that need more.
_INCOME = 20
_MOST_SAVED = 25_000
#: For the first run of each line of test code.
_FOR_STATEMENTS = 12_000
#: An application has hundreds of functions and classes, and less time is left for its values.
_COST_OF_DEFINITION = 350


class _Fund:
    def __init__(self, total: float) -> None:
        self.total = self.left = total


class Depth:
    def __init__(self, *, scale: float) -> None:
        self._for_rare, self._for_repeats = _Fund(_FOR_RARE * scale), _Fund(_FOR_REPEATS * scale)
        #: That of the look which is under way.
        self._fund = self._for_rare
        self._income = _INCOME * scale
        self._most_saved = self._saved = _MOST_SAVED * scale
        self._for_statements = _FOR_STATEMENTS * scale
        self._fresh_looks = 0
        #: The test's time is running out.
        self.is_hurried = False

    def rooms(self, runs: int) -> Rooms:
        """For a place that has run so many times."""
        self._fresh_looks -= 1
        fund = self._fund = self._for_rare if runs <= _RARE or self._fresh_looks > 0 else self._for_repeats
        if fund.left <= 0 or self.is_hurried:
            return NO_ROOM
        fund.left -= _COST_OF_LOOKING
        income, saved = self._income * fund.left / fund.total, self._saved
        if saved < self._most_saved:
            self._saved = saved + income
        if saved <= 0:
            return _LEAST_NEAR + _LEAST_FAR, _LEAST_FAR, 0
        far = income + saved / (80 if fund is self._for_rare else 400)
        return _LEAST_NEAR + far, far, _OF_LIBRARIES if saved > self._most_saved / 2 else 0

    def rooms_of_statement(self) -> Rooms:
        self._fresh_looks = _FRESH_LOOKS
        room = 0 if self.is_hurried else self._for_statements / 12
        self._for_statements -= room
        near, far, libraries = self.rooms(1)
        return near + room, far + room, max(libraries, room / 3)

    @property
    def is_overdrawn(self) -> bool:
        return self._fund.left < -self._fund.total

    def spend(self, cost: float) -> None:
        self._fund.left -= cost
        self._saved -= cost

    def pay_for_definition(self) -> None:
        self._saved -= _COST_OF_DEFINITION
