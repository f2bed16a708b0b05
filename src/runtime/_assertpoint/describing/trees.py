"""Turns two unequal values into trees, and notes where `==` disagrees with how their members print."""

from __future__ import annotations

from itertools import count
from typing import Any, NamedTuple

from _assertpoint import protocol
from _assertpoint.base.inspecting.names import UNKNOWN, is_a
from _assertpoint.describing import structures
from _assertpoint.describing.pairing import are_equal, paired_keys
from _assertpoint.describing.structures import has_own
from _assertpoint.describing.tables import describe_table, table_of
from _assertpoint.describing.values import OPERAND_LIMIT, text_of
from _assertpoint.libraries.facts import Rule, Structure, Table

_DEEPEST = 50
#: The depth is small, because a plain object can refer to every other object of a program.
_DEEPEST_OBJECT_ALONE = 2
_COST_OF_NODE = 8
_COST_OF_TABLE = 10_000
_MOST_IN_PARTIAL = 100


class TooLargeError(Exception):
    pass


class _Pair(NamedTuple):
    left: protocol.ValueTree
    right: protocol.ValueTree
    differs: bool


#: Stands for a member that one operand lacks, or that is left out.
_ABSENT: protocol.ValueTree = {"kind": "atom"}


class _Place(NamedTuple):
    parents: tuple[tuple[int, int], ...] = ()
    #: Inside an object without `__eq__`, Python never called `==`, so only the fields are compared.
    by_fields: bool = False


class Trees:
    def __init__(self, rule: Rule, *, is_partial: bool) -> None:
        """Partial trees hold only the first members that differ."""
        self._rule, self._is_partial = rule, is_partial
        self._room = 2 * (OPERAND_LIMIT + _COST_OF_NODE)
        self._matches = count(1)

    def of_unequal(self, left: object, right: object) -> protocol.ComparisonTrees:
        table = table_of(left, right, self._rule)
        pair = self._tabled(table) if table else self._unequal(left, right, _Place(), is_sure=True)
        return {"left": pair.left, "right": pair.right}

    def _pair(self, left: Any, right: Any, place: _Place) -> _Pair:
        may_be_table = left is not right and not (structures.is_atom(left) and structures.is_atom(right))
        table = table_of(left, right, self._rule) if may_be_table else None
        if table and (table.differing or table.properties):
            return self._tabled(table)
        is_nan = self._rule.equal_nan and _is_nan(left) and _is_nan(right)
        is_equal = bool(table or is_nan) or are_equal(left, right)
        if not is_equal:
            return self._unequal(left, right, place, is_sure=is_equal is False)
        if self._is_partial:
            return _Pair(_ABSENT, _ABSENT, False)
        return self._matched(self._alone(left), self._alone(right))

    def _matched(self, left: protocol.ValueTree, right: protocol.ValueTree) -> _Pair:
        if left != right:
            left["match"] = right["match"] = next(self._matches)
        return _Pair(left, right, False)

    def _unequal(self, left: Any, right: Any, place: _Place, *, is_sure: bool) -> _Pair:
        key = (id(left), id(right))
        if key in place.parents:
            return self._matched(self._atom(left), self._atom(right))
        both = structures.structures_of(left, right) if len(place.parents) < _DEEPEST else None
        if both is None:
            return _differing(self._alone(left), self._alone(right), left, right)
        by_identity = not has_own(left, "__eq__") and not has_own(right, "__eq__")
        inner = _Place((*place.parents, key), place.by_fields or by_identity)
        pair = self._members(*both, inner, structures.names_in_eq(left) if both[0].kind == "object" else None)
        if by_identity and not place.by_fields:
            pair.right["note"] = _reason(left, right)
        elif not pair.differs and (place.by_fields or not is_sure or self._rule.equal_nan):
            return self._matched(pair.left, pair.right)
        elif not pair.differs:
            # The reprs may show what the members do not, such as the order of an OrderedDict.
            ours, theirs = self._atom(left), self._atom(right)
            if has_own(left, "__repr__") and ours != theirs:
                return _Pair(ours, theirs, True)
            pair.right["note"] = _reason(left, right)
        return pair._replace(differs=True)

    def _members(self, left: Structure, right: Structure, place: _Place, read: set[str] | None) -> _Pair:
        members: list[tuple[Any, Any, _Pair]] = []
        for ours, theirs in paired_keys(left, right):
            if ours is UNKNOWN:
                pair = _Pair(_ABSENT, self._alone(right.members[theirs]), True)
            elif theirs is UNKNOWN:
                pair = _Pair(self._alone(left.members[ours]), _ABSENT, True)
            else:
                pair = self._pair(left.members[ours], right.members[theirs], place)
            if pair.differs or not self._is_partial:
                members.append((ours, theirs, pair))
            if self._is_partial and len(members) == _MOST_IN_PARTIAL:
                break
        compared = [each for each in members if read and (each[0] in read or each[1] in read)]
        if any(pair.differs for _, _, pair in compared):
            members = compared
        nodes = (
            self._container(left, [(key, pair.left) for key, _, pair in members if pair.left is not _ABSENT]),
            self._container(
                right, [(key, pair.right) for _, key, pair in members if pair.right is not _ABSENT]
            ),
        )
        is_kin = left.family == right.family or any in (left.family, right.family)
        if is_kin and left.type != right.type:
            nodes[1]["anyType"] = True
        elif not is_kin and left.type == right.type:
            nodes[1]["note"] = f"These are two different classes that are both named {left.type}."
        return _Pair(*nodes, not is_kin or any(pair.differs for _, _, pair in members))

    def _alone(self, value: Any, parents: tuple[int, ...] = (), objects: int = 0) -> protocol.ValueTree:
        if type(value) is str:
            self._spend(_COST_OF_NODE + len(value) if len(value) <= OPERAND_LIMIT else self._room + 1)
            return {"kind": "text", "text": value}
        if id(value) in parents or len(parents) > _DEEPEST:
            return self._atom(value)
        structure = structures.structure_of(value)
        if not structure and not has_own(value, "__repr__") and objects < _DEEPEST_OBJECT_ALONE:
            structure, objects = structures.fields_of(value), objects + 1
        if not structure:
            return self._atom(value)
        path = (*parents, id(value))
        members = [(key, self._alone(item, path, objects)) for key, item in structure.members.items()]
        return self._container(structure, members)

    def _container(
        self, structure: Structure, members: list[tuple[Any, protocol.ValueTree]]
    ) -> protocol.ValueTree:
        self._spend(_COST_OF_NODE)
        # A partial list leaves items out, so each item needs its index.
        kind = "dict" if structure.kind == "list" and self._is_partial else structure.kind
        if kind in ("list", "set"):
            return {"kind": kind, "type": structure.type, "items": [node for _, node in members]}
        entries = [(str(key) if kind == "object" else self._text(key), node) for key, node in members]
        return {"kind": kind, "type": structure.type, "entries": entries}

    def _tabled(self, table: Table) -> _Pair:
        self._spend(_COST_OF_TABLE)
        left, right = (f"{kind} {shape}" for kind, shape, _ in (table.left, table.right))
        ours: protocol.ValueTree = {"kind": "atom", "text": left, "table": describe_table(table)}
        return _Pair(ours, {"kind": "atom", "text": right}, True)

    def _atom(self, value: object) -> protocol.ValueTree:
        self._spend(_COST_OF_NODE)
        return {"kind": "atom", "text": self._text(value)}

    def _text(self, value: object) -> str:
        text = text_of(value, repr, OPERAND_LIMIT)
        self._spend(len(text) if len(text) <= OPERAND_LIMIT else self._room + 1)
        return text

    def _spend(self, amount: int) -> None:
        self._room -= amount
        if self._room < 0:
            raise TooLargeError


def _differing(ours: protocol.ValueTree, theirs: protocol.ValueTree, left: object, right: object) -> _Pair:
    if ours == theirs:
        theirs["note"] = _reason(left, right)
    return _Pair(ours, theirs, True)


def _is_nan(value: Any) -> bool:
    return is_a(value, float) and bool(value != value)


def _reason(left: object, right: object) -> str:
    """Explains why two values are unequal when their text does not show a difference."""
    ours, theirs = (f"{type(each).__module__}.{type(each).__qualname__}" for each in (left, right))
    if not has_own(left, "__eq__") and not has_own(right, "__eq__"):
        return f"{type(left).__name__} has no __eq__, so an instance equals only itself."
    if _is_nan(left):
        return "NaN equals nothing, not even NaN."
    if ours != theirs:
        return f"They print the same, but their types are {ours} and {theirs}."
    return f"They print the same, but {type(left).__name__}.__eq__ tells them apart."
