"""Takes a value apart into the members by which it is compared."""

from __future__ import annotations

import sys
from collections import deque
from enum import Enum
from types import FunctionType, MappingProxyType, MemberDescriptorType, SimpleNamespace
from typing import Any

from _assertpoint.base.inspecting.names import UNKNOWN, class_attribute, instance_dict, is_a, static_attribute
from _assertpoint.base.patching.planting import codes_in
from _assertpoint.base.source import sources
from _assertpoint.libraries import known
from _assertpoint.libraries.facts import Structure

_ATOMS = {str, bytes, int, float, complex, bool, type(None)}
_READS_ANY_FIELD = {"__dict__", "vars", "getattr", "__slots__", "__getstate__", "__reduce__"}
_HEAP_TYPE = 1 << 9


def is_atom(value: object) -> bool:
    return type(type(value)) is type and type(value) in _ATOMS


def structure_of(value: Any) -> Structure | None:
    """Splits containers, and objects whose classes declare their fields."""
    if is_atom(value):
        return None
    kind = type(value)
    if found := next(filter(None, (each(value) for each in known.structures)), None):
        return found
    if (declared := class_attribute(kind, "__dataclass_fields__")) is not UNKNOWN:
        names = [
            each.name for each in declared.values() if each.compare and each._field_type.name == "_FIELD"
        ]
        return Structure("object", kind.__name__, {name: getattr(value, name) for name in names}, kind)
    if is_a(value, tuple) and type(fields := class_attribute(kind, "_fields")) is tuple:
        return Structure("object", kind.__name__, dict(zip(fields, value, strict=True)), tuple)
    if is_a(value, dict) or kind is MappingProxyType:
        return Structure("dict", kind.__name__, dict(dict.items(value) if is_a(value, dict) else value), dict)
    if kind is set or kind is frozenset:
        return Structure("set", kind.__name__, {item: item for item in value}, set)
    return _sequence_of(value)


def _sequence_of(value: Any) -> Structure | None:
    for base in (list, tuple, deque):
        if is_a(value, base):
            items = vars(base)["__iter__"](value)
            return Structure("list", type(value).__name__, dict(enumerate(items)), base)
    return None


def structures_of(left: object, right: object) -> tuple[Structure, Structure] | None:
    """None unless the two can be compared member by member."""
    ours, theirs = structure_of(left), structure_of(right)
    if not ours and not theirs and (is_a(left, type(right)) or is_a(right, type(left))):
        ours, theirs = fields_of(left), fields_of(right)
    elif (
        ours
        and theirs
        and ours.family is tuple
        and theirs.family in (tuple, any)
        and ours.type != theirs.type
    ):
        # A named tuple equals any tuple with the same items.
        ours, theirs = _sequence_of(left), _sequence_of(right) or theirs
    return (ours, theirs) if ours and theirs and ours.kind == theirs.kind else None


def has_own(value: object, method: str) -> bool:
    return class_attribute(type(value), method) is not vars(object)[method]


def is_of_user(value: object) -> bool:
    """Whether the user's project defines the value's class."""
    module = sys.modules.get(type(value).__module__)
    path = static_attribute(module, "__file__")
    return module is None or (type(path) is str and sources.is_user(path))


def fields_of(value: object) -> Structure | None:
    """Splits a plain object. A library's object is not split if it has a `repr`, which says more."""
    kind = type(value)
    if kind is SimpleNamespace:
        return Structure("object", "namespace", instance_dict(value), kind)
    has_hidden_state = not all(base.__flags__ & _HEAP_TYPE for base in kind.__mro__[:-1])
    has_repr = has_own(value, "__repr__")
    if has_hidden_state or is_a(value, Enum) or (has_repr and not is_of_user(value)):
        return None
    members = (each for base in reversed(kind.__mro__) for each in vars(base).items())
    slots = [name for name, member in members if type(member) is MemberDescriptorType]
    found = {**{name: static_attribute(value, name) for name in slots}, **instance_dict(value)}
    fields = {name: item for name, item in found.items() if _is_field(name, item)}
    if not fields or (has_repr and all(name.startswith("_") for name in fields)):
        return None
    return Structure("object", kind.__name__, fields, kind)


def _is_field(name: str, item: object) -> bool:
    """False for a library's private state on the object, such as the `_state` of a Django model."""
    if item is UNKNOWN or name.startswith("__"):
        return False
    return not name.startswith("_") or has_own(item, "__repr__") or is_of_user(item)


def names_in_eq(value: object) -> set[str] | None:
    """The attributes that `__eq__` reads, also through other methods. None if it may read any attribute."""
    names = ["__eq__"]
    for name in names:
        for base in type(value).__mro__:
            member = vars(base).get(name)
            function = member.fget if type(member) is property else member
            if type(function) is FunctionType:
                named = {each for code in codes_in(function.__code__) for each in code.co_names}
                names += named.difference(names)
    return set(names) if len(names) > 1 and _READS_ANY_FIELD.isdisjoint(names) else None
