"""Twisted: reads from a function's source whether it returns a Deferred without adding an errback."""

from __future__ import annotations

import ast
from types import FrameType

from _assertpoint.base.inspecting.names import Scope
from _assertpoint.base.source.definitions import definition_of
from _assertpoint.base.source.syntax import dotted, spans, walk
from _assertpoint.libraries.facts import Library


def only_returns(frame: FrameType, is_adding: bool, deferred: object) -> bool:
    """Whether the rest of this function only adds callbacks to the Deferred and returns the Deferred."""
    definition = definition_of(frame.f_code)
    body = definition.body if definition else []
    index = next((index for index, each in enumerate(body) if spans(each, frame.f_lineno)), None)
    if index is None:
        return False
    current, *rest = body[index:]
    source, additions = _split_chain(getattr(current, "value", None))
    if source is None or any(map(_has_calls, additions[1:])):
        return False
    if is_adding:
        # The running `addCallback` must be in `additions`, and not inside an argument.
        inner = (node for part in (source, *_arguments_of(additions)) for node in _evaluated_in(part))
        if not additions or any(getattr(node, "attr", None) == "addCallback" for node in inner):
            return False
    elif not (isinstance(source, ast.Call) and dotted(source.func)) or any(
        map(_has_calls, [source, *additions])
    ):
        return False
    match current:
        case ast.Return():
            return True
        case ast.Assign(targets=[ast.Name(id=name)]):
            return _ends_in_return_of(name, rest)
        case ast.Expr() if isinstance(source, ast.Name) and Scope.of(frame).resolve((source.id,)) is deferred:
            return _ends_in_return_of(source.id, rest)
    return False


def _ends_in_return_of(name: str, block: list[ast.stmt]) -> bool:
    for statement in block:
        if isinstance(statement, ast.FunctionDef) and not statement.decorator_list and statement.name != name:
            continue
        if not isinstance(statement, (ast.Expr, ast.Return)):
            return False
        source, additions = _split_chain(statement.value)
        if dotted(source) != (name,) or any(map(_has_calls, additions)):
            return False
        if isinstance(statement, ast.Return):
            return True
    return False


def _split_chain(value: ast.expr | None) -> tuple[ast.expr | None, list[ast.Call]]:
    """`source.addCallback(a).addCallback(b)` as its source and its calls, in the order in which they run."""
    additions: list[ast.Call] = []
    while (
        isinstance(value, ast.Call)
        and isinstance(value.func, ast.Attribute)
        and value.func.attr == "addCallback"
    ):
        additions.insert(0, value)
        value = value.func.value
    return value, additions


def _arguments_of(calls: list[ast.Call]) -> list[ast.expr]:
    return [each for call in calls for each in (*call.args, *(keyword.value for keyword in call.keywords))]


def _has_calls(call: ast.Call) -> bool:
    """Whether the call's arguments run code, which could add an errback."""
    return any(isinstance(node, ast.Call) for part in _arguments_of([call]) for node in _evaluated_in(part))


def _evaluated_in(expression: ast.expr) -> list[ast.AST]:
    return [] if isinstance(expression, ast.Lambda) else list(walk(expression))


LIBRARY = Library()
