"""Recovers the operands of a failed comparison. Nothing is evaluated a second time."""

from __future__ import annotations

import ast
from _thread import get_ident
from types import FrameType
from typing import Any

from _assertpoint.base import sources
from _assertpoint.base.channel import Message
from _assertpoint.base.frames import Step, identify
from _assertpoint.base.names import UNKNOWN, Scope, is_a, local_variables
from _assertpoint.base.syntax import dotted
from _assertpoint.describing import plain
from _assertpoint.describing.operands import describe_operands
from _assertpoint.describing.statements import spans, statement_at
from _assertpoint.libraries import known

Operands = tuple[str, Any, Any]

_SYMBOLS = {
    ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=",
    ast.Is: "is", ast.IsNot: "is not", ast.In: "in", ast.NotIn: "not in",
}  # fmt: skip

# By thread: the frame and line of the comparison that pytest explained last.
_explained: dict[int, tuple[int, int, Operands]] = {}


class ComparisonError(AssertionError):
    """Stands for a failure whose operands are known."""

    def __init__(self, message: str, left: object, right: object) -> None:
        super().__init__(message)
        self.operands: Operands = ("==", left, right)


def remember(frame: FrameType, operands: Operands) -> None:
    _explained[get_ident()] = (id(frame), frame.f_lineno, operands)


def forget() -> None:
    _explained.clear()


def describe_comparison(exception: BaseException, steps: list[Step]) -> Message | None:
    if is_a(exception, ComparisonError):
        return describe_operands(*vars(exception)["operands"])
    if not steps or not is_a(exception, AssertionError) or plain.is_wanted():
        return None
    operands = _from_library(steps) or _from_assert(steps[-1])
    return describe_operands(*operands) if operands else None


def _from_library(steps: list[Step]) -> Operands | None:
    for step in steps:
        if identify(step.frame) not in known.comparisons:
            continue
        relation, named = known.comparisons[identify(step.frame)]
        names = named or step.frame.f_code.co_varnames[1:3]
        variables = local_variables(step.frame)
        if all(name in variables for name in names):
            return relation, variables[names[0]], variables[names[1]]
    return None


def _from_assert(step: Step) -> Operands | None:
    statement = statement_at(step.path, step.line) if sources.is_user(step.path) else None
    if not isinstance(statement, ast.Assert):
        return None
    test = statement.test
    parts = test.values if isinstance(test, ast.BoolOp) and isinstance(test.op, ast.And) else [test]
    if not all(isinstance(part, ast.Compare) for part in parts):
        return None
    explained = _explained.pop(get_ident(), None)
    if explained and explained[0] == id(step.frame) and spans(statement, explained[1]):
        return explained[2]
    if not isinstance(test, ast.Compare) or len(test.ops) > 1:
        return None
    left, right = (_value_of(node, Scope.of(step.frame)) for node in (test.left, test.comparators[0]))
    return None if left is UNKNOWN or right is UNKNOWN else (_SYMBOLS[type(test.ops[0])], left, right)


def _value_of(node: ast.expr, scope: Scope) -> Any:
    try:
        return ast.literal_eval(node)
    except (ValueError, TypeError):
        value = scope.resolve(dotted(node))
        is_descriptor = isinstance(node, ast.Attribute) and hasattr(type(value), "__get__")
        return UNKNOWN if is_descriptor else value
