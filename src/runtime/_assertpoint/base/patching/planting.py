"""Puts an object among a code object's constants: a global or a builtin would be visible to the test."""

from __future__ import annotations

from collections.abc import Callable
from types import CodeType

from _assertpoint.base.hints import Any

#: Stands for the object while the code is compiled and cached.
PLACEHOLDER = "\0assertpoint\0"

#: By the path of each file that has guards: compiles it as a plain run would.
plain_compilers: dict[str, Callable[[], CodeType]] = {}
#: Likewise: compiles a piece of it without guards.
statement_compilers: dict[str, Callable[[Any], CodeType]] = {}


class Planted:
    """The base of such objects, by which the debugger knows instructions of ours."""


def plant(code: CodeType, value: Planted) -> CodeType:
    constants: list[object] = list(code.co_consts)
    changed = False
    for index, constant in enumerate(constants):
        if type(constant) is CodeType:
            constants[index] = plant(constant, value)
        elif type(constant) is str and constant == PLACEHOLDER:
            constants[index] = value
        changed = changed or constants[index] is not constant
    return code.replace(co_consts=tuple(constants)) if changed else code


def codes_in(code: CodeType) -> list[CodeType]:
    """It, and the code of everything that is defined in it."""
    codes = [code]
    for each in codes:
        codes += [constant for constant in each.co_consts if type(constant) is CodeType]
    return codes
