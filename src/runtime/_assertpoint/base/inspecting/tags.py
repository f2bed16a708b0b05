"""Attaches data to the user's objects, without setting an attribute or calling their `__hash__`."""

from __future__ import annotations

import weakref

from _assertpoint.base.hints import Any


class Tags:
    def __init__(self) -> None:
        self._entries: dict[int, tuple[weakref.ref[Any], Any]] = {}

    def put(self, owner: object, value: object) -> None:
        """The value lives as long as its owner.

        An owner that does not support weak references gets no value.
        """
        key, forget = id(owner), self._entries.pop
        try:
            self._entries[key] = (weakref.ref(owner, lambda _: forget(key, None)), value)
        except TypeError:
            pass

    def get(self, owner: object) -> Any:
        entry = self._entries.get(id(owner))
        return entry[1] if entry and entry[0]() is owner else None

    def remove(self, owner: object) -> None:
        self._entries.pop(id(owner), None)

    def items(self) -> list[tuple[Any, Any]]:
        pairs = ((reference(), value) for reference, value in list(self._entries.values()))
        return [pair for pair in pairs if pair[0] is not None]

    def clear(self) -> None:
        self._entries.clear()
