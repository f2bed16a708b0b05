"""Logs each change of the objects that a frame can reach.

An object is known by its address, so that none is kept alive, and a change shows under each of its names.
What a function can reach through the attributes that it mentions is _near_: at each step that is checked, or
else logged as unknown. The rest is checked when it is new, and when there is time.
"""

from __future__ import annotations

from _assertpoint.base.hints import Any
from _assertpoint.recording import labels, shapes
from _assertpoint.recording.budget import Budget
from _assertpoint.recording.log import Log
from _assertpoint.recording.shapes import Shape, address_of

#: In place of the call whose line made a change: it was like this when we first looked.
FOUND = 0
#: So many characters cost one unit, which also bounds the memory.
_CHARACTERS = 20


class Reach:
    """How much one look may spend on near objects and on others, and whether it checks all of the others."""

    def __init__(self, near: int, far: int, *, is_thorough: bool) -> None:
        self.near, self.far, self.is_thorough = near, far, is_thorough


NARROW = Reach(400, 40, is_thorough=False)
_SHALLOW = Reach(100, 0, is_thorough=False)
WIDE = Reach(800, 150, is_thorough=True)


class Seen:
    """What the log says of one address, or of one scope."""

    __slots__ = ("number", "stamp", "state")

    def __init__(self, number: int) -> None:
        self.number = number
        self.stamp = 0
        #: Its shape, its size or text, its members' addresses, and those members that are objects.
        self.state: tuple[Shape, int | str, tuple[int, ...], list[tuple[int, str | None, Seen]]] | None = None


#: An object to check. If the way to it is new, the call that made that way, or FOUND.
Due = tuple[Seen, Any, int | None]


class Heap:
    def __init__(self, log: Log, budget: Budget) -> None:
        self._add, self._new_number, self._budget = log.add, log.new_number, budget
        self._shapes: dict[int, Shape] = {}
        self._objects: dict[int, Seen] = {}
        #: By id. The strings and numbers themselves are kept, so that no other value gets their id.
        self._atoms: dict[int, int] = {}
        self._kept: list[object] = []
        self._constants: dict[str, int] = {}

    def number_of(self, value: object, due: list[Due], cause: int) -> int:
        """Names a value in the log. An object is added to `due`."""
        found = self._atoms.get(address_of(value)) or self._identify(value)
        if isinstance(found, int):
            return found
        due.append((found, value, cause))
        return found.number

    def update(self, near: list[Due], names: frozenset[str], cause: int, reach: Reach) -> None:
        stamp, budget, is_thorough = self._new_number(), self._budget, reach.is_thorough
        far: list[Due] = []
        for queue, room in ((near, reach.near), (far, reach.far)):
            limit = budget.left - room
            for seen, value, origin in queue:
                if seen.stamp == stamp:
                    continue
                state = seen.state
                if budget.left < limit:
                    if state and (queue is near or origin is not None):
                        seen.state = None
                        self._add(("unknown", seen.number))
                    budget.left -= 0.2
                    continue
                seen.stamp = stamp
                shape = state[0] if state and state[0].kind() is type(value) else self._shape_of(type(value))
                try:
                    head, members = shape.read(value)
                except (AttributeError, TypeError):
                    # Its class is not what it seemed, or has been changed since.
                    head, members = f"<{labels.name_of(type(value))} object>", ()
                except RuntimeError as error:
                    if type(error) is RecursionError:
                        raise
                    # Another thread is changing it just now, and the next step will see the result.
                    continue
                ids = tuple(map(address_of, members))
                budget.left -= 1.5 + len(ids) / 15 + (2 + len(head) / 100 if type(head) is str else 0)
                if state and ids == state[2] and head == state[1] and shape is state[0]:
                    for index, name, member in state[3]:
                        if name is None or name in names:
                            queue.append((member, members[index], None))
                        elif is_thorough:
                            far.append((member, members[index], None))
                    continue
                by = origin if origin is not None else cause if state else FOUND
                before = set(state[2]) if state and shape is state[0] else ()
                for index, name, member in self._log_change(seen, shape, head, members, ids, by):
                    is_new = ids[index] not in before
                    if name is None or name in names:
                        queue.append((member, members[index], by if is_new else None))
                    elif is_new or is_thorough:
                        far.append((member, members[index], by if is_new else None))

    def break_cycles(self) -> None:
        """What is seen of a cycle is a cycle too. A test that counts garbage would find it."""
        for seen in list(self._objects.values()):
            seen.state = None

    def _log_change(
        self, seen: Seen, shape: Shape, head: int | str, members: Any, ids: tuple[int, ...], cause: int
    ) -> list[tuple[int, str | None, Seen]]:
        numbers = [self._atoms.get(address, 0) for address in ids]
        nested: list[tuple[int, str | None, Seen]] = []
        first_named = len(ids) // 2 if shape.is_named else len(ids)
        for index, number in enumerate(numbers):
            if number:
                continue
            found = self._identify(members[index])
            if isinstance(found, int):
                numbers[index] = found
                continue
            numbers[index] = found.number
            name = members[index - first_named] if index >= first_named else None
            nested.append((index, name if type(name) is str else None, found))
        self._budget.left -= (
            2 + len(ids) / 6 + len(nested) + (len(head) / _CHARACTERS if type(head) is str else 0)
        )
        seen.state = (shape, head, ids, nested)
        self._add(("value", seen.number, cause, shape.number, head, numbers))
        return nested

    def _identify(self, value: Any) -> int | Seen:
        shape = self._shapes.get(address_of(type(value)))
        if shape is None or shape.kind() is not type(value):
            shape = self._shape_of(type(value))
        if shape.is_atom and labels.is_small(value):
            number = self._log_text(repr(value), type(value))
            self._kept.append(value)
            self._atoms[address_of(value)] = number
            return number
        if shape.constant and (text := shape.constant(value)):
            self._budget.left -= 1
            if text not in self._constants:
                self._constants[text] = self._log_text(text, type(value))
            return self._constants[text]
        return self._objects.get(address_of(value)) or self._objects.setdefault(
            address_of(value), Seen(self._new_number())
        )

    def _log_text(self, text: str, kind: type) -> int:
        number = self._new_number()
        self._budget.left -= 2 + len(text) / _CHARACTERS
        self._add(("text", number, labels.name_of(kind), text))
        return number

    def _shape_of(self, kind: type) -> Shape:
        shape = self._shapes.get(address_of(kind))
        if shape is not None and shape.kind() is kind:
            return shape
        shape = shapes.shape_of(kind)
        shape.number = self._new_number()
        self._budget.left -= 30
        # Their attributes are also those of the instances.
        own = [base for base in shapes.bases_of(kind) if shape.form == "object" and shapes.is_users(base)]
        due: list[Due] = []
        classes = [self.number_of(base, due, FOUND) for base in own]
        self._add(("type", shape.number, labels.name_of(kind), shape.form, shape.has_attributes, classes))
        self._shapes[address_of(kind)] = shape
        self.update([each for each in due if each[0].state is None], frozenset(), FOUND, _SHALLOW)
        return shape
