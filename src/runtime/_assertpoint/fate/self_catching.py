"""Recognizes a context manager that is also an exception and swallows only itself, as some timeouts do."""

from __future__ import annotations

import ast
from functools import cache
from types import CodeType

from _assertpoint.base.source.definitions import definition_of
from _assertpoint.base.source.syntax import dotted, leaves_block


@cache
def swallows_only_itself(code: CodeType) -> bool:
    """Whether this `__exit__` returns a value only under `if exception is self`."""
    definition = definition_of(code)
    if definition is None or code.co_argcount != 4:
        return False
    operands = {code.co_varnames[:1], code.co_varnames[2:3]}
    for statement in definition.body:
        match statement:
            case ast.If(test=test, orelse=[]) if _requires_identity(test, operands):
                continue
            case ast.Return(value=None | ast.Constant(value=None | False)):
                continue
        if leaves_block([statement], (ast.Return,)):
            return False
    return True


def _requires_identity(condition: ast.expr, operands: set[tuple[str, ...]]) -> bool:
    match condition:
        case ast.BoolOp(op=ast.And(), values=values):
            return any(_requires_identity(each, operands) for each in values)
        case ast.Compare(left=left, ops=[ast.Is()], comparators=[right]):
            return {dotted(left), dotted(right)} == operands
    return False
