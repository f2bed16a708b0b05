"""Strings, numbers and the like. They are kept, so that `is` tells whether a variable still has one.

No test can notice that: they have no finalizer, take no weak reference and refer to nothing of the user's.
"""

from __future__ import annotations

from _assertpoint.base.hints import Any
from _assertpoint.recording.classes import address_of
from _assertpoint.recording.labels import LONGEST_TEXT
from _assertpoint.recording.log import Log
from _assertpoint.recording.shapes import Shape

#: Python can be told not to print a longer integer.
_MOST_BITS = 2000
_LONGEST_KEPT = 1_000_000
_MOST_CHARACTERS = 20_000_000
#: Once those are used up, a longer string is looked at like an object that can change.
_ALWAYS_KEPT = 100


class Constants:
    def __init__(self, log: Log) -> None:
        self._log = log
        #: By address.
        self.numbers: dict[int, int] = {}
        self._kept: list[Any] = []
        self._shapes: dict[type, Shape] = {}
        self._logged = 0
        self._characters_left = _MOST_CHARACTERS

    def keep(self, value: Any, shape: Shape) -> int:
        """Returns the value's new number, or 0 if it cannot be kept."""
        kind = type(value)
        if kind is str or kind is bytes:
            size = len(value)
            if size > _ALWAYS_KEPT:
                if size > min(_LONGEST_KEPT, self._characters_left):
                    return 0
                # Its text has to be sent, and the adapter keeps that too.
                self._characters_left -= size + min(size, LONGEST_TEXT)
        elif kind is int:
            if value.bit_length() > _MOST_BITS:
                return 0
        elif shape.has_zone and value.tzinfo is not None:
            return 0
        self._shapes[kind] = shape
        number = self.numbers.setdefault(address_of(value), self._log.new_number())
        self._kept.append(value)
        return number

    def log_texts(self) -> None:
        """Only a failure needs them."""
        # The texts then take the memory of the entries that were sent.
        self._log.send()
        fresh = self._kept[self._logged :]
        self._logged += len(fresh)
        for value in fresh:
            kind = type(value)
            shape = self._shapes[kind]
            is_long = (kind is str or kind is bytes) and len(value) > LONGEST_TEXT
            text = str(shape.read(value)[0]) if is_long else repr(value)
            self._log.add(("text", self.numbers[address_of(value)], shape.number, text))
