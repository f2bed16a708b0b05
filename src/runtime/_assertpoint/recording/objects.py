"""Tells objects apart without keeping them alive, and logs each version of one.

Python gives a freed object's address to the next. So an instance is known by a weak reference. Any other
object keeps its number only while it stays in its place, or goes from one look to the next unchanged. When in
doubt it gets a new number, which costs its history and nothing else.
"""

from __future__ import annotations

from collections.abc import Callable
from operator import is_
from weakref import ref

from _assertpoint.base.hints import Any
from _assertpoint.recording.classes import address_of
from _assertpoint.recording.constants import Constants
from _assertpoint.recording.depth import Depth
from _assertpoint.recording.log import Log
from _assertpoint.recording.shapes import Shape, Shapes

#: How soon a member is checked, unless the running line mentions its name or its key.
NEAR, FAR, INTERNAL, DEFINITION = range(4)
#: So many items of a container are near.
_NEAR_ITEMS = 6
#: Stands among the constants for a member that must not be kept.
_OBJECT = object()

#: A member that is not a constant: its index, its name if it has one, and how soon it is checked.
Child = tuple[int, str | None, int, "Seen"]
#: The shape, the size or text, the constants in their places, how many those are, and the other members.
State = tuple[Shape, int | str, tuple[Any, ...], int, list[Child]]


class Seen:
    """What the log says of one object or scope. Looks are told by their stamps."""

    __slots__ = (
        "address",
        "checked",
        "cost",
        "is_cut",
        "made",
        "met",
        "number",
        "reference",
        "shape",
        "state",
    )

    def __init__(self, number: int, shape: Shape, address: int = 0) -> None:
        self.number, self.shape, self.address = number, shape, address
        self.reference: Callable[[], Any] | None = None
        self.state: State | None = None
        #: The last look that read it, the last that came across it, and that whose line made it.
        self.checked = self.met = self.made = 0
        #: Of reading it, in microseconds.
        self.cost = 1.0
        self.is_cut = False


class Objects:
    def __init__(self, log: Log, depth: Depth) -> None:
        self._new_number, self.depth = log.new_number, depth
        self.constants = Constants(log)
        self.shapes = Shapes(log)
        self._by_address: dict[int, Seen] = {}
        self._replaced: list[Seen] = []
        #: The look whose objects can have come through to this one, and which of them if not all.
        self.previous = -1
        self.survivors: set[Seen] | None = None

    def shape_of(self, kind: type) -> Shape:
        shape = self.shapes.known.get(address_of(kind))
        if shape is None or shape.kind() is not kind:
            self.depth.pay_for_definition()
            return self.shapes.add(kind, self.identify_definition)
        return shape

    def identify_definition(self, definition: object) -> Seen:
        """For a class or a module."""
        seen = self._by_address.get(address_of(definition))
        if seen is None or seen.reference is None or seen.reference() is not definition:
            seen = self._add(definition, self.shape_of(type(definition)), seen)
            seen.reference = ref(definition)
        return seen

    def identify(self, value: object, stamp: int, is_made: bool) -> int | Seen:
        """For a value in a new place. It `is_made` by the line that has run, unless it may be an old one."""
        address = address_of(value)
        earlier = self._by_address.get(address)
        if earlier is not None and (
            earlier.reference() is value if earlier.reference else earlier.met == stamp
        ):
            return earlier
        shape = self.shape_of(type(value))
        if shape.is_constant and (number := self.constants.keep(value, shape)):
            return number
        if earlier is not None and earlier.shape is shape and earlier.reference is None:
            is_recent = earlier.checked == self.previous
            is_alike = _is_unchanged(earlier, value)
            if is_recent and is_alike and (self.survivors is None or earlier in self.survivors):
                earlier.met = stamp
                return earlier
            is_made = is_made and not is_recent and not is_alike
        seen = self._add(value, shape, earlier)
        seen.met, seen.made = stamp, stamp if is_made else 0
        if shape.is_weak:
            seen.reference = ref(value)
        return seen

    def describe(
        self, seen: Seen, head: int | str, members: tuple[Any, ...], stamp: int, is_made: bool
    ) -> tuple[State, tuple[int, ...]]:
        """Returns an object's next state, and the numbers of its members."""
        shape = seen.shape
        numbers: list[Any] = [*map(self.constants.numbers.get, map(address_of, members))]
        if None not in numbers:
            return (shape, head, members, len(members), []), tuple(numbers)
        before = {child.address: child for _, _, _, child in seen.state[4]} if seen.state else {}
        constants = list(members)
        children: list[Child] = []
        half = len(members) // 2 if shape.is_named or shape.form == "dict" else 0
        tier, near_items = _tiers_of(shape, half)
        is_namespace = shape.form in ("namespace", "globals")
        for index in [index for index, number in enumerate(numbers) if number is None]:
            member = members[index]
            found: Any = before.get(address_of(member))
            if found is None or (found.reference and found.reference() is not member):
                found = self.identify(member, stamp, is_made)
                if type(found) is int:
                    numbers[index] = found
                    continue
            numbers[index], constants[index], found.met = found.number, _OBJECT, stamp
            position = index - half if index >= half else index
            name = members[position] if half and type(members[position]) is str else None
            if is_namespace and found.shape.form == "namespace":
                children.append((index, name, DEFINITION, found))
            else:
                children.append((index, name, NEAR if position < near_items else tier, found))
        return (shape, head, tuple(constants), len(members) - len(children), children), tuple(numbers)

    def break_cycles(self) -> None:
        """What is seen of a cycle is a cycle too. A test that counts garbage would find it."""
        for seen in [*self._by_address.values(), *self._replaced]:
            seen.state = None

    def _add(self, value: object, shape: Shape, earlier: Seen | None) -> Seen:
        if earlier is not None and earlier.reference:
            earlier.state = None
        elif earlier is not None and earlier.state and earlier.state[4]:
            self._replaced.append(earlier)
        address = address_of(value)
        seen = self._by_address[address] = Seen(self._new_number(), shape, address)
        return seen


def _tiers_of(holder: Shape, size: int) -> tuple[int, int]:
    """That of its members, and how many of the first are near."""
    if holder.is_library:
        return INTERNAL, 0
    is_small = holder.form == "record" or (holder.form == "object" and size <= _NEAR_ITEMS)
    return FAR, _NEAR_ITEMS if is_small or not holder.is_named else 0


def _is_unchanged(seen: Seen, value: object) -> bool:
    if seen.state is None:
        return False
    shape, head, constants, count, children = seen.state
    try:
        now, members = shape.read(value)
    except (AttributeError, TypeError, RuntimeError):
        return False
    if now != head or len(members) != len(constants) or sum(map(is_, members, constants)) != count:
        return False
    return all(child.address == address_of(members[index]) for index, _, _, child in children)
