"""Python 3.12 keeps some of a guard's `NOP`s, with a line number that tracers would see.

This removes it. The table's format is in CPython's `Objects/locations.md`. Each entry's line is relative to
the entry before.
"""

from __future__ import annotations

import re
import sys
from types import CodeType
from typing import Any

IS_NEEDED = sys.version_info[:2] == (3, 12)
_NOP, _CONDITIONAL_JUMPS = 9, (114, 115, 128, 129)
_ENTRY = rb"[\x80-\xff][\x00-\x7f]*"
_LENGTH, _LONG_FORM, _NO_LOCATION = 0x07, 0xF0, 0xF8


def without_guards_lines(code: CodeType) -> CodeType:
    constants = tuple(
        without_guards_lines(each) if type(each) is CodeType else each for each in code.co_consts
    )
    own: Any = code
    table = _table_of(own) if _NOP in code.co_code[::2] else own.co_linetable
    changed: CodeType = own.replace(co_consts=constants, co_linetable=table)
    return changed


def _table_of(code: Any) -> bytes:
    operations, positions = code.co_code[::2], list(code.co_positions())
    conditions = {
        place for place, each in zip(positions, operations, strict=True) if each in _CONDITIONAL_JUMPS
    }
    table, end = bytearray(), 0
    written = original = code.co_firstlineno
    for entry in re.findall(_ENTRY, code.co_linetable):
        start, end = end, end + (entry[0] & _LENGTH) + 1
        position = positions[start]
        if position[0] is None:
            table += entry
            continue
        # A guard's NOP has the position of the instruction before it: a condition, or a position of zero
        # width.
        is_borrowed = position in conditions or (position[2] is not None and position[::2] == position[1::2])
        kept = len(operations[start:end].rstrip(bytes([_NOP]))) if is_borrowed else end - start
        if kept:
            is_unchanged = kept == end - start and written == original
            table += entry if is_unchanged else _long_entry(kept, position, written)
            written = position[0]
        if start + kept < end:
            table.append(_NO_LOCATION | end - start - kept - 1)
        original = position[0]
    return bytes(table)


def _long_entry(length: int, position: Any, last_line: int) -> bytes:
    line, end_line, *columns = position
    delta = abs(line - last_line) << 1 | (line < last_line)
    numbers = (delta, end_line - line, *(0 if each is None else each + 1 for each in columns))
    return bytes([_LONG_FORM | length - 1]) + b"".join(map(_number, numbers))


def _number(value: int) -> bytes:
    return bytes([value]) if value < 64 else bytes([64 | value & 63]) + _number(value >> 6)
