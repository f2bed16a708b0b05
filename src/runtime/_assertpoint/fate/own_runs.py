"""Decides whether a handler in a test case's custom `run` method reports a failure to the runner.

This is certain only if every path through the handler calls `addFailure` or `addError` on the runner's
result, for the running case. A `run` that retries, inverts or swallows failures has a path that does not.
"""

from __future__ import annotations

import ast
from collections.abc import Callable
from types import CodeType, FrameType, FunctionType
from typing import Any

from _assertpoint.base.inspecting.names import (
    UNKNOWN,
    Scope,
    class_attribute,
    instance_dict,
    static_attribute,
)
from _assertpoint.base.source.definitions import definition_of
from _assertpoint.base.source.syntax import Name, Position, dotted, innermost_at, leaves_block, start_of, walk
from _assertpoint.base.tracking import session
from _assertpoint.libraries.unittest import REPORTING_METHODS, is_runners_result

_Lookup = Callable[[Name], Any]
_JUMPS = (ast.Return, ast.Raise, ast.Break, ast.Continue, ast.Assert)
_DEEPEST_HELPER = 3


def is_phase_of_case(frame: FrameType) -> bool:
    """Whether the frame is the test, `setUp` or `tearDown` of a case that overrides `run` or `__call__`."""
    case, code = session.test.case, frame.f_code
    if case is None or code.co_name not in ("setUp", "tearDown", static_attribute(case, "_testMethodName")):
        return False
    entries = (class_attribute(type(case), name) for name in ("run", "__call__"))
    if all(type(each) is FunctionType and each.__module__.startswith("unittest.") for each in entries):
        return False
    return bool(code.co_argcount) and Scope.of(frame).resolve(code.co_varnames[:1]) is case


def is_called_by_name(frame: FrameType, caller: FrameType) -> bool:
    """Whether the caller's statement is `getattr(self, name)()`, with no native code in between."""
    definition = definition_of(caller.f_code)
    statement = definition and innermost_at(definition.body, caller.f_lineno)
    match getattr(statement, "value", None):
        case ast.Call(func=ast.Call(func=ast.Name(id="getattr"), args=[owner, name]), args=[], keywords=[]):
            resolve = Scope.of(caller).resolve
            return (
                resolve(dotted(owner)) is session.test.case and resolve(dotted(name)) == frame.f_code.co_name
            )
    return False


def may_report(code: CodeType) -> bool:
    """A quick check that avoids reading the source of most handlers."""
    return session.test.case is not None and not REPORTING_METHODS.isdisjoint(code.co_names)


def reports_failure(scope: Scope, body_start: Position, clause: int) -> bool:
    """Whether `except` clause number `clause` of the `try` at `body_start` always reports a failure."""
    definition = definition_of(scope.code)
    for node in walk(definition) if definition else ():
        if isinstance(node, ast.Try) and start_of(node.body[0]) == body_start:
            return _always_reports(node.handlers[clause].body, scope.resolve, 0)
    return False


def _always_reports(block: list[ast.stmt], outer: _Lookup, depth: int) -> bool:
    names = (node for statement in block for node in walk(statement) if isinstance(node, ast.Name))
    assigned = {each.id for each in names if not isinstance(each.ctx, ast.Load)}

    def lookup(name: Name) -> Any:
        return UNKNOWN if name is None or name[0] in assigned else outer(name)

    for statement in block:
        match statement:
            case ast.Expr(value=ast.Call() as call) | ast.Return(value=ast.Call() as call):
                if _call_reports(call, lookup, depth):
                    return True
            case ast.If(body=body, orelse=orelse):
                if _always_reports(body, lookup, depth) and _always_reports(orelse, lookup, depth):
                    return True
        if leaves_block([statement], _JUMPS):
            return False
    return False


def _call_reports(call: ast.Call, lookup: _Lookup, depth: int) -> bool:
    if not isinstance(call.func, ast.Attribute) or any(isinstance(each, ast.Starred) for each in call.args):
        return False
    owner, method = lookup(dotted(call.func.value)), call.func.attr
    arguments = [lookup(dotted(each)) for each in call.args]
    if method in REPORTING_METHODS and is_runners_result(owner):
        return bool(arguments) and arguments[0] is session.test.case
    helper = class_attribute(type(owner), method)
    if depth == _DEEPEST_HELPER or type(helper) is not FunctionType or method in instance_dict(owner):
        return False
    code = helper.__code__
    definition = definition_of(code)
    if definition is None or any(isinstance(node, (ast.Yield, ast.YieldFrom)) for node in walk(definition)):
        return False
    parameters = dict(zip(code.co_varnames[: code.co_argcount], (owner, *arguments), strict=False))
    return _always_reports(definition.body, lambda name: _look_up_in(parameters, name), depth + 1)


def _look_up_in(parameters: dict[str, Any], name: Name) -> Any:
    value = parameters.get(name[0], UNKNOWN) if name else UNKNOWN
    for attribute in name[1:] if name else ():
        value = static_attribute(value, attribute)
    return value
