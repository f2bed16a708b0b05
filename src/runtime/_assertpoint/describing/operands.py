"""Describes compared values as text and by their structure."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from _assertpoint.base import isolation
from _assertpoint.base.channel import Message
from _assertpoint.describing.values import OPERAND_LIMIT, text_of

_WIDTH = 80
_LONGEST_TO_LAY_OUT = 100_000
_DEEPEST = 50
_COST_OF_NODE = 8


class _TooLargeError(Exception):
    pass


def describe_operands(operator: str, left: object, right: object) -> Message:
    described: Message = {"operator": operator, "left": _laid_out(left), "right": _laid_out(right)}
    if operator == "==":
        # Without trees the texts are compared.
        with suppress(Exception):
            described["trees"] = {"left": _Tree().of(left), "right": _Tree().of(right)}
    return described


def _laid_out(value: object) -> str:
    text = text_of(value, repr, OPERAND_LIMIT)
    if _WIDTH < len(text) < _LONGEST_TO_LAY_OUT and not isinstance(value, (str, bytes)):
        with suppress(Exception):
            return str(isolation.standard("pprint").pformat(value, width=_WIDTH, sort_dicts=False))
    return text


def _fields(value: Any) -> list[str] | None:
    kind = type(value)
    if hasattr(kind, "__dataclass_fields__"):
        fields = kind.__dataclass_fields__.values()
        return [field.name for field in fields if field.compare and field._field_type.name == "_FIELD"]
    if hasattr(kind, "__attrs_attrs__"):
        return [field.name for field in kind.__attrs_attrs__ if field.eq]
    return list(kind._fields) if issubclass(kind, tuple) and hasattr(kind, "_fields") else None


class _Tree:
    def __init__(self) -> None:
        self._room = OPERAND_LIMIT + _COST_OF_NODE

    def of(self, value: Any, parents: tuple[int, ...] = ()) -> Message:
        kind = type(value)
        self._spend(_COST_OF_NODE)
        if kind is str:
            self._spend(len(value))
            return {"kind": "text", "text": value}
        if id(value) in parents or len(parents) > _DEEPEST:
            return {"kind": "atom", "text": self._text(value)}
        path = (*parents, id(value))
        if (fields := _fields(value)) is not None:
            entries = [(name, self.of(getattr(value, name), path)) for name in fields]
            return {"kind": "object", "type": kind.__name__, "entries": entries}
        if issubclass(kind, dict):
            entries = [(self._text(key), self.of(item, path)) for key, item in dict.items(value)]
            return {"kind": "dict", "type": kind.__name__, "entries": entries}
        if kind in (list, tuple, set, frozenset):
            items = [self.of(item, path) for item in value]
            return {"kind": "list" if kind in (list, tuple) else "set", "type": kind.__name__, "items": items}
        return {"kind": "atom", "text": self._text(value)}

    def _text(self, value: object) -> str:
        text = text_of(value, repr, OPERAND_LIMIT)
        self._spend(len(text))
        return text

    def _spend(self, amount: int) -> None:
        self._room -= amount
        if self._room < 0:
            raise _TooLargeError
