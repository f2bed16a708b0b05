"""Finds out whether native code runs between a frame and its caller. Native code has no frames."""

from __future__ import annotations

import ast
import dis
import re
from enum import Enum, auto
from functools import lru_cache, partial
from types import (
    BuiltinFunctionType,
    FrameType,
    FunctionType,
    GeneratorType,
    MethodDescriptorType,
    MethodType,
)
from typing import Any

from _assertpoint.base.inspecting.frames import identify
from _assertpoint.base.inspecting.names import UNKNOWN, Scope, class_attribute, is_a
from _assertpoint.base.source import cache, versions
from _assertpoint.base.source.parsing import passing_tree_of
from _assertpoint.base.source.syntax import Name, blocks_of, dotted, first_line, walk
from _assertpoint.fate import interpreter
from _assertpoint.libraries import known

_CO_OPTIMIZED, _CO_GENERATORS, _CO_COROUTINE = 0x1, 0x20 | 0x200, 0x80
#: If one of these instructions runs Python code, that code is a finalizer.
DROPS_A_VALUE = re.compile("(STORE|DELETE)_(FAST|NAME|GLOBAL|DEREF)|POP_TOP")
_OF_WITH = ("__enter__", "__exit__")
#: A call on a line: the callee's dotted name, if it has one, and the last attribute in its expression.
Callee = tuple[Name, str]


class Between(Enum):
    NOTHING = auto()
    #: The interpreter or a builtin, which may wrap an exception but does not drop it.
    PYTHON = auto()
    #: Perhaps an extension module, which may do anything with the exception.
    ANYTHING = auto()


def between(frame: FrameType, caller: FrameType) -> Between:
    code = frame.f_code
    if not code.co_flags & _CO_OPTIMIZED or code.co_name.endswith("comp>"):
        return Between.NOTHING
    if code.co_name in _OF_WITH:
        return Between.PYTHON
    instruction = instruction_of(caller)
    if DROPS_A_VALUE.match(instruction):
        return Between.ANYTHING
    if "CALL" not in instruction:
        if code.co_flags & _CO_COROUTINE:
            return Between.NOTHING
        is_syntax = code.co_flags & _CO_GENERATORS or interpreter.is_called_by_protocol(frame)
        return Between.PYTHON if is_syntax else Between.ANYTHING
    if calls_directly(frame, caller):
        return Between.NOTHING
    values = [value for value, _ in _callees(caller)]
    natives = [value for value in values if not _is_python(value)]
    return Between.PYTHON if natives and all(map(_passes_on, natives)) else Between.ANYTHING


def instruction_of(frame: FrameType) -> str:
    instructions, offset = frame.f_code.co_code, frame.f_lasti
    while offset > 0 and dis.opname[instructions[offset]] == "CACHE":
        offset -= 2
    return dis.opname[instructions[offset]]


def _callees(caller: FrameType) -> list[tuple[Any, str]]:
    scope = Scope.of(caller)
    path = caller.f_code.co_filename
    callees = _calls_in(path, versions.source_of(path)).get(
        versions.line_now(caller.f_code, caller.f_lineno), ()
    )
    named = [(_unbound(scope.resolve(name)), last) for name, last in callees]
    unnamed = known.callees.get(identify(caller))
    return [*named, *((_unbound(value), "") for value in unnamed(scope))] if unnamed else named


def calls_directly(frame: FrameType, caller: FrameType) -> bool:
    code = frame.f_code
    for value, last in _callees(caller):
        if value is UNKNOWN:
            if last == code.co_name:
                return True
            continue
        method = (
            class_attribute(value, "__init__")
            if is_a(value, type)
            else class_attribute(type(value), "__call__")
        )
        if any(type(each) is FunctionType and each.__code__ is code for each in (value, method)):
            return True
    return False


def _unbound(value: Any) -> Any:
    while is_a(value, (partial, MethodType, staticmethod, classmethod)):
        value = value.func if is_a(value, partial) else value.__func__
    return value


def _is_python(value: Any) -> bool:
    return type(value) is FunctionType or (
        is_a(value, type) and type(class_attribute(value, "__init__")) is FunctionType
    )


def _passes_on(native: Any) -> bool:
    # A generator's `close` drops some exceptions.
    if native is UNKNOWN or native is GeneratorType.close:
        return False
    if type(native) is BuiltinFunctionType:
        return (native.__module__ or type(native.__self__).__module__) in known.passing_natives
    owner = native if is_a(native, type) else type(native)
    if type(native) is MethodDescriptorType:
        owner = native.__objclass__
    return owner.__module__ in known.passing_natives


@lru_cache(maxsize=64)
def _calls_in(path: str, source: bytes) -> dict[int, tuple[Callee, ...]]:
    return (
        cache.derived("calls", path, source, lambda: _calls_by_line(passing_tree_of(source).body))
        if source
        else {}
    )


def _calls_by_line(block: list[ast.stmt]) -> dict[int, tuple[Callee, ...]]:
    """Gives each line the calls of its whole statement, as a rewritten assert has no exact positions."""
    calls: dict[int, tuple[Callee, ...]] = {}
    for statement in block:
        blocks = blocks_of(statement)
        header = [
            part for part in ast.iter_child_nodes(statement) if isinstance(part, (ast.expr, ast.withitem))
        ]
        functions = (node.func for part in header for node in walk(part) if isinstance(node, ast.Call))
        if own := tuple((dotted(each), getattr(each, "attr", "")) for each in functions):
            last = (
                max(statement.lineno, first_line(blocks[0][0]) - 1) if blocks else statement.end_lineno or 0
            )
            for line in range(first_line(statement), last + 1):
                calls[line] = calls.get(line, ()) + own
        for inner in blocks:
            for line, callees in _calls_by_line(inner).items():
                calls[line] = calls.get(line, ()) + callees
    return calls
