"""Formats a value without calling the user's code, which could affect a test that may still pass."""

from __future__ import annotations

from _thread import _local
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum
from itertools import islice
from types import FunctionType, MemberDescriptorType
from typing import Any

from _assertpoint.base.inspecting.names import UNKNOWN, class_attribute, instance_dict, is_a, static_attribute
from _assertpoint.base.source import sources

_DEEPEST = 4
_MOST_ITEMS = 100
_BRACKETS: dict[type, str] = {list: "[]", tuple: "()", set: "{}", frozenset: "{}", deque: "[]"}
#: The classes of these modules hold no user objects.
_VALUE_MODULES = {"datetime", "decimal", "fractions", "ipaddress", "pathlib", "uuid"}
_ATOMS = (str, bytes, bytearray, int, float, complex, bool, type(None), range, type, FunctionType)
_state = _local()


def is_wanted() -> bool:
    return bool(getattr(_state, "is_wanted", False))


@contextmanager
def only(is_on: bool) -> Iterator[None]:
    outer, _state.is_wanted = is_wanted(), is_on
    try:
        yield
    finally:
        _state.is_wanted = outer


def _is_atom(value: object) -> bool:
    kind = type(value)
    return any(kind is atom for atom in _ATOMS) or str(kind.__module__).partition(".")[0] in _VALUE_MODULES


def plain_repr(value: Any, depth: int = 0) -> str:
    kind = type(value)
    if _is_atom(value):
        return repr(value)
    if is_a(value, Enum):
        return f"{kind.__name__}.{static_attribute(value, '_name_')}"
    if depth >= _DEEPEST:
        return "…"

    def join(texts: Iterator[str]) -> str:
        first = list(islice(texts, _MOST_ITEMS + 1))
        return ", ".join(first[:_MOST_ITEMS] + ["…"] * (len(first) > _MOST_ITEMS))

    def inner(item: object) -> str:
        return plain_repr(item, depth + 1)

    if is_a(value, dict):
        return "{" + join(f"{inner(key)}: {inner(item)}" for key, item in dict.items(value)) + "}"
    for base, brackets in _BRACKETS.items():
        if is_a(value, base):
            return brackets[0] + join(map(inner, vars(base)["__iter__"](value))) + brackets[1]
    if is_a(value, BaseException):
        return f"{kind.__name__}({join(map(inner, _arguments(value)))})"
    fields = join(f"{name}={inner(item)}" for name, item in _fields(value).items() if name[:1] != "_")
    return f"{kind.__name__}({fields})" if fields else f"<{kind.__name__} object>"


def plain_str(value: Any) -> str:
    if not is_a(value, BaseException):
        return str.__str__(value) if is_a(value, str) else plain_repr(value)
    method, arguments = class_attribute(type(value), "__str__"), _arguments(value)
    if type(method) is FunctionType:
        is_standard = sources.is_standard(method.__code__.co_filename)
    else:
        is_standard = getattr(method, "__objclass__", object).__module__ == "builtins"
    if is_standard and all(map(_is_made_of_atoms, (*arguments, *_fields(value).values()))):
        return str(value)
    return ", ".join(map(plain_str if len(arguments) == 1 else plain_repr, arguments))


def _is_made_of_atoms(value: Any) -> bool:
    return all(map(_is_atom, value)) if type(value) is list or type(value) is tuple else _is_atom(value)


def _arguments(exception: BaseException) -> tuple[object, ...]:
    return tuple(vars(BaseException)["args"].__get__(exception))


def _fields(value: object) -> dict[str, object]:
    members = (each for base in type(value).__mro__ for each in vars(base).items())
    slots = [name for name, member in members if type(member) is MemberDescriptorType and name[:2] != "__"]
    fields = {name: static_attribute(value, name) for name in slots}
    return {**{name: item for name, item in fields.items() if item is not UNKNOWN}, **instance_dict(value)}
