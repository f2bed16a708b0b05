"""Python 3.12 leaves some of a guard's `NOP`s in the code, with a line. Tracers would hear of that line.

The table's format is in CPython's `Objects/locations.md`. Each entry gives its line relative to the last.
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
    table, index = bytearray(), 0
    written = original = code.co_firstlineno
    for entry in re.findall(_ENTRY, code.co_linetable):
        length = entry[0] & _LENGTH
        line, end_line, column, end_column = position = positions[index]
        is_nop = not operations[index : index + length + 1].strip(bytes([_NOP]))
        index += length + 1
        if line is None:
            table += entry
            continue
        # It has the position of a jump that leads to it: a condition's, or a guard's, which has no width.
        if is_nop and (position in conditions or (column is not None and position[::2] == position[1::2])):
            table.append(_NO_LOCATION | length)
        elif written == original:
            table += entry
            written = line
        else:
            columns = (0 if each is None else each + 1 for each in (column, end_column))
            delta = abs(line - written) << 1 | (line < written)
            table += bytes([_LONG_FORM | length]) + b"".join(map(_number, (delta, end_line - line, *columns)))
            written = line
        original = line
    return bytes(table)


def _number(value: int) -> bytes:
    return bytes([value]) if value < 64 else bytes([64 | value & 63]) + _number(value >> 6)
