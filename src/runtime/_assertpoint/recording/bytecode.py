"""Small questions about the instruction that a frame is at."""

from __future__ import annotations

import sys
from types import CodeType, FrameType

from _assertpoint.base.patching.planting import Planted
from _assertpoint.base.unmocked import isolation

_NUMBERS: dict[str, int] = isolation.standard("opcode").opmap
_SKIPPED = (_NUMBERS.get("CACHE"), _NUMBERS["EXTENDED_ARG"])


def assigns_globals(code: CodeType) -> bool:
    return _NUMBERS["STORE_GLOBAL"] in code.co_code[::2]


def is_at_guard(frame: FrameType) -> bool:
    """A guard's handler has its statement's line, so it looks as if that began again."""
    code, raw = frame.f_code, frame.f_code.co_code
    instructions: list[tuple[int, int]] = []
    argument = 0
    for offset in range(frame.f_lasti, min(frame.f_lasti + 16, len(raw)), 2):
        argument = argument << 8 | raw[offset + 1]
        if raw[offset] not in _SKIPPED:
            instructions.append((raw[offset], argument))
        if raw[offset] != _NUMBERS["EXTENDED_ARG"]:
            argument = 0
    # One instruction of the handler's own can come before the guard.
    for (operation, constant), (_, name) in zip(instructions[:2], instructions[1:], strict=False):
        if operation == _NUMBERS["LOAD_CONST"] and isinstance(code.co_consts[constant], Planted):
            return code.co_names[name >> (sys.version_info >= (3, 12))] != "note"
    return False


# The rest is for Python 3.10 and 3.11, whose trace functions get one event for several things.


def is_starting(frame: FrameType) -> bool:
    """As opposed to going on after a `yield` or an `await`."""
    if sys.version_info < (3, 11):
        return frame.f_lasti < 0
    else:
        return frame.f_code.co_code[frame.f_lasti : frame.f_lasti + 2] == bytes((_NUMBERS["RESUME"], 0))


def is_returning(frame: FrameType) -> bool:
    return frame.f_code.co_code[frame.f_lasti] == _NUMBERS["RETURN_VALUE"]


def is_yielding(frame: FrameType) -> bool:
    operations = frame.f_code.co_code[frame.f_lasti : frame.f_lasti + 4 : 2]
    # Python 3.10 moves back by one instruction, so as to repeat a YIELD_FROM.
    return operations[0] == _NUMBERS["YIELD_VALUE"] or _NUMBERS.get("YIELD_FROM", -1) in list(operations)
