"""How long each look at the values may take. Lines are cheap and depth is dear, so depth goes first.

Cost is counted, not timed, so a test gives the same recording on a busy machine. A unit is about 1 µs.
"""

from __future__ import annotations

#: For what the running line names, for all else that the frames hold, and for the inside of libraries.
Rooms = tuple[float, float, float]

AT_FAILURE: Rooms = (20_000, 20_000, 20_000)
#: For a frame that is found after a gap.
SHALLOW: Rooms = (30, 15, 0)

#: Rooms shrink as this is used up.
_TOTAL = 600_000
#: The rooms of a look that is in debt: for what is near, and for the rest.
_LEAST_NEAR, _LEAST_FAR = 7, 4
#: What is near has this much even when the total is gone.
_LAST = 4
#: The inside of libraries is looked at only while the whole look takes less than this.
_OF_LIBRARIES = 40
#: What a look leaves of its income is saved for those that need more.
_INCOME = 20
_MOST_SAVED = 25_000
#: A place that has run more often gets little of the savings.
_RARE = 20
#: For the first run of each line of test code.
_FOR_STATEMENTS = 12_000
#: An application has hundreds of functions and classes, and less time is left for its values.
_COST_OF_DEFINITION = 350


class Depth:
    def __init__(self, *, scale: float) -> None:
        self._total = self._left = float(_TOTAL * scale)
        self._income = _INCOME * scale
        self._most_saved = self._saved = _MOST_SAVED * scale
        self._for_statements = float(_FOR_STATEMENTS * scale)
        #: The test's time is running out.
        self.is_hurried = False

    def rooms(self, runs: int) -> Rooms:
        """For a place that has run so many times."""
        share = self._left / self._total
        if share <= 0 or self.is_hurried:
            return _LAST, 0, 0
        income, saved = self._income * share, self._saved
        if saved < self._most_saved:
            self._saved = saved + income
        far = income + saved / (80 if runs <= _RARE else 400) if saved > 0 else _LEAST_FAR * share
        return _LAST + _LEAST_NEAR * share + far, far, _OF_LIBRARIES if saved > self._most_saved / 2 else 0

    def rooms_of_statement(self) -> Rooms:
        room = 0 if self.is_hurried else self._for_statements / 12
        self._for_statements -= room
        near, far, libraries = self.rooms(1)
        return near + room, far + room, max(libraries, room / 3)

    @property
    def is_overdrawn(self) -> bool:
        return self._left < -_TOTAL

    def spend(self, cost: float) -> None:
        self._left -= cost
        self._saved -= cost

    def pay_for_definition(self) -> None:
        self._saved -= _COST_OF_DEFINITION
