"""Checks objects at each step, the nearest first, for as long as there is time.

A look logs what has changed, and then which objects it has checked. The others are unknown at that step.
"""

from __future__ import annotations

from collections.abc import Iterable
from operator import is_

from _assertpoint.base.hints import Any
from _assertpoint.recording.classes import address_of, name_of
from _assertpoint.recording.containers import MOST_MEMBERS
from _assertpoint.recording.depth import Depth, Rooms
from _assertpoint.recording.log import Log
from _assertpoint.recording.mentions import ASSIGNS
from _assertpoint.recording.objects import DEFINITION, FAR, INTERNAL, NEAR, Objects, Seen, State

#: In place of the time since which a change has happened: one line has made it.
BY_THAT_LINE = -1
#: In place of a value that is not known.
NOTHING = object()
#: The cost of some thirty variables.
_LARGE_SCOPE = 6
_COST_OF_FRAME = 2
#: However much the near objects have taken, the frame's other variables have this room.
_FOR_VARIABLES = 6
_STAMP_BITS = 8

Due = tuple[Seen, Any]


class Heap:
    def __init__(self, log: Log, depth: Depth) -> None:
        self.log, self.depth, self.objects = log, depth, Objects(log, depth)
        #: That of the latest look. It has the look's time in its upper bits.
        self.stamp = 0
        self.has_gaps = False
        #: The latest look has left out nothing that the code could reach.
        self.was_complete = False
        self.checked: list[int] = []

    def next_stamp(self) -> int:
        stamp = self.log.now() << _STAMP_BITS
        self.stamp = stamp = stamp if stamp > self.stamp else self.stamp + 1
        return stamp

    def note_gap(self) -> None:
        """Nothing is taken to have come through a gap."""
        self.has_gaps = True
        self.next_stamp()

    def note_return(self, result: int | Seen) -> None:
        """What only the call's variables held is about to be freed."""
        survivors = [] if isinstance(result, int) else [result]
        found = set(survivors)
        for seen in survivors:
            for _, _, _, child in seen.state[4] if seen.state else ():
                if child.checked == self.stamp and child not in found:
                    found.add(child)
                    survivors.append(child)
        self.objects.survivors = found


class Look:
    """`cause` is the call whose line has run. That `is_certain` if nothing else has since the last look."""

    __slots__ = (
        "_cause",
        "_checked",
        "_has_skipped",
        "_heap",
        "_is_complete",
        "_may_be_made",
        "_names",
        "_previous",
        "_queues",
        "_spent",
        "_stamp",
    )

    def __init__(self, heap: Heap, names: frozenset[str], cause: int, is_certain: bool) -> None:
        self._heap, self._names, self._cause = heap, names, cause
        heap.objects.previous = heap.stamp
        self._previous = heap.stamp if is_certain else -1
        self._may_be_made = is_certain and heap.was_complete
        self._stamp = heap.next_stamp()
        self._queues: tuple[list[Due], ...] = ([], [], [], [])
        self._checked: list[int] = []
        self._spent = 0.0
        self._is_complete = self._has_skipped = False

    def scope(self, seen: Seen, members: tuple[Any, ...], has_cells: bool, is_new: bool = False) -> None:
        """Checks a frame's variables, which takes nothing from the rooms."""
        if seen.cost > _LARGE_SCOPE:
            if self._heap.depth.is_overdrawn:
                return self.skip(seen)
            self._heap.depth.spend(3 * seen.cost)
        state = seen.state
        if not (
            state is not None
            and len(members) == len(state[2])
            and sum(map(is_, members, state[2])) == state[3]
            and (not state[4] or self._follow(state, members))
        ):
            if is_new and self._previous >= 0:
                seen.made = self._stamp
            self._log_change(seen, members, 0, members)
        seen.checked = self._stamp
        # Otherwise the adapter knows it to be as it was logged.
        if has_cells or self._heap.has_gaps:
            self._checked.append(seen.number)

    def skip(self, scope: Seen) -> None:
        """Unlike an object, a scope counts as known until it is said not to be."""
        self._has_skipped = True
        if scope.state is not None:
            scope.state = None
            self._heap.log.add(("unknown", scope.number))

    def turn_around(self) -> None:
        """What the last scope holds is checked before what the first does."""
        self._queues[NEAR].reverse()

    def result(self, value: object, known: Seen | None, has_room: bool) -> int | Seen:
        """Names what a call has returned or raised, and has it checked first."""
        objects = self._heap.objects
        if not has_room and not objects.shape_of(type(value)).is_constant:
            return 0
        found = (
            known
            or objects.constants.numbers.get(address_of(value))
            or objects.identify(value, self._stamp, self._may_be_made)
        )
        if isinstance(found, Seen):
            self._queues[NEAR].insert(0, (found, value))
        return found

    def near(self, roots: list[Due], rooms: Rooms) -> bool:
        """Checks what is nearest. Returns whether there is room to go on with `further`."""
        near, far = self._queues[NEAR], self._queues[FAR]
        near += roots
        self._is_complete = not self._has_skipped
        if near:
            # An object with many attributes is worth its cost where one of them may be assigned.
            self._drain(near, rooms[0] * 3 if ASSIGNS in self._names else rooms[0])
        if self._spent + _FOR_VARIABLES > rooms[1]:
            if far and rooms[1]:
                self._drain(far, self._spent + _FOR_VARIABLES)
            self._is_complete = False
            return False
        if far:
            self._drain_all(rooms[1])
        return True

    def further(self, outer: Iterable[list[Due]], rooms: Rooms) -> None:
        """`outer` has the roots of each frame further up."""
        queues = self._queues
        for roots in outer:
            self._spent += _COST_OF_FRAME
            if self._spent > rooms[1]:
                self._is_complete = False
                break
            queues[NEAR].extend(roots)
            self._drain_all(rooms[1])
        if rooms[2]:
            self._drain_tier(INTERNAL, rooms[2])
        # Code cannot reach a module or a class without naming it, so these do not count.
        is_complete = self._is_complete and not queues[INTERNAL]
        if rooms[2]:
            self._drain_tier(DEFINITION, rooms[2])
        self._is_complete = is_complete

    def finish(self) -> bool:
        """Returns False if another thread has interrupted the look."""
        heap = self._heap
        if self._spent:
            heap.depth.spend(self._spent)
        if heap.stamp != self._stamp:
            return False
        heap.was_complete, heap.objects.survivors = self._is_complete, None
        if self._checked != heap.checked:
            heap.checked = self._checked
            # The garbage collector stops tracking a tuple of numbers.
            entry: Any = ("checked", tuple(self._checked))
            heap.log.add(entry)
        return True

    def _drain_tier(self, tier: int, room: float) -> None:
        while self._queues[tier] and self._spent < room:
            self._drain(self._queues[tier], room)
            self._drain_all(room)

    def _drain_all(self, room: float) -> None:
        near, far = self._queues[NEAR], self._queues[FAR]
        while near or far:
            self._drain(near or far, room)

    def _drain(self, queue: list[Due], room: float) -> None:
        """The queue grows meanwhile."""
        stamp, spent = self._stamp, self._spent
        for seen, value in queue:
            if seen.checked == stamp:
                continue
            if spent + seen.cost > room:
                self._is_complete = False
                if spent + 1 > room:
                    break
                continue
            shape = seen.shape
            if shape.kind() is not type(value):
                shape = seen.shape = self._heap.objects.shape_of(type(value))
            try:
                head, members = shape.read(value)
            except (AttributeError, TypeError):
                # Its class is not what it seemed, or has been changed since.
                head, members = f"<{name_of(type(value))} …>", ()
            except RuntimeError as error:
                if type(error) is RecursionError:
                    raise
                # Another thread is changing it just now.
                self._is_complete = False
                continue
            state = seen.state
            if not (
                state is not None
                and head == state[1]
                and shape is state[0]
                and len(members) == len(state[2])
                and sum(map(is_, members, state[2])) == state[3]
                and (not state[4] or self._follow(state, members))
            ):
                if self._heap.stamp != stamp:
                    break
                spent += self._log_change(seen, value, head, members)
            spent += seen.cost
            seen.checked = stamp
            self._checked.append(seen.number)
            if shape.classes:
                self._follow_classes(shape.classes)
            if seen.is_cut:
                self._is_complete = False
        queue.clear()
        self._spent = spent

    def _follow(self, state: State, members: tuple[Any, ...]) -> bool:
        """Queues the members that are objects. Returns False if one is not the object that it was."""
        queues, names, stamp = self._queues, self._names, self._stamp
        for index, name, tier, child in state[4]:
            member, reference = members[index], child.reference
            # A weak reference gives None once its object is gone.
            if (
                (reference() is not member or member is None)
                if reference
                else address_of(member) != child.address
            ):
                return False
            child.met = stamp
            queues[NEAR if name in names else tier].append((child, member))
        return True

    def _follow_classes(self, classes: list[Seen]) -> None:
        """Their attributes are also those of an instance."""
        for each in classes:
            if each.met != self._stamp and (kind := each.reference and each.reference()) is not None:
                each.met = self._stamp
                self._queues[FAR].append((each, kind))

    def _log_change(self, seen: Seen, value: object, head: int | str, members: tuple[Any, ...]) -> float:
        """Returns what that has cost."""
        heap, stamp, shape = self._heap, self._stamp, seen.shape
        is_exact = seen.made == stamp if seen.state is None else seen.checked == self._previous
        state, numbers = heap.objects.describe(seen, head, members, stamp, is_exact and self._may_be_made)
        since = BY_THAT_LINE if is_exact else seen.checked >> _STAMP_BITS
        entry: Any = ("value", seen.number, self._cause, since, shape.number, head, numbers)
        # No other thread can run between this test and the entry.
        if heap.stamp == stamp:
            seen.state = state
            heap.log.add(entry)
        self._follow(state, members)
        seen.cost = 1.3 + len(members) / 22 + len(state[4]) / 4
        if type(head) is str:
            seen.cost += len(head) / 40 + (shape.weigh(value) / 1000 if shape.weigh else 0)
        seen.is_cut = type(head) is int and head > MOST_MEMBERS
        # What is new also makes work for the garbage collector.
        return 3 + len(members) / 6 + len(state[4]) * 2.5
