"""Puts an object among a code object's constants: a global or a builtin would be visible to the test."""

from __future__ import annotations

from collections.abc import Callable
from types import CodeType

from _assertpoint.base.hints import Any

#: Takes the object's place while the code is compiled and cached.
PLACEHOLDER = "\0assertpoint\0"

#: For each file that has guards, by path: a function that compiles the file without guards.
plain_compilers: dict[str, Callable[[], CodeType]] = {}
#: For the same files: a function that compiles a part of the file without guards.
statement_compilers: dict[str, Callable[[Any], CodeType]] = {}


class Planted:
    """The base class of planted objects. The debugger uses it to recognize our instructions."""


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
    """The code object itself, and all code objects nested in it."""
    codes = [code]
    for each in codes:
        codes += [constant for constant in each.co_consts if type(constant) is CodeType]
    return codes
