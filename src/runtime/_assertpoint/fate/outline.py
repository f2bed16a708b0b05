"""Where in a source file an exception could be stopped: its `try` and `with` regions, as plain data."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from types import CodeType
from typing import Any

from _assertpoint import cache, pristine
from _assertpoint.guards.notes import outlines
from _assertpoint.parsing import parse_quietly

Position = tuple[int, int]
#: `a.b.c`. None stands for an expression that cannot be looked up without running it.
Name = tuple[str, ...] | None
#: Start, end, kind and details; see `_regions_of`.
Region = tuple[Position, Position, str, Any]
#: By the first line of each function or class (0 for the module): its regions, innermost first.
Outline = dict[int, list[Region]]

SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
_LOOPS = (ast.For, ast.AsyncFor, ast.While)
_JUMPS = (ast.Return, ast.Break, ast.Continue)
_RAISES = (ast.Raise, ast.Assert)


def regions_of(code: CodeType) -> list[Region] | None:
    """None if the source is not to be had."""
    if code.co_name.startswith("<") and code.co_name != "<module>":
        return []
    path = code.co_filename
    if path not in outlines:
        outlines[path] = _load(path)
    outline = outlines[path]
    if outline is None:
        return None
    return outline.get(0 if code.co_name == "<module>" else code.co_firstlineno, [])


def _load(path: str) -> Outline | None:
    try:
        source = pristine.read_bytes(path)
        return cache.derived("outline", path, source, lambda: from_tree(parse_quietly(source)))
    except (OSError, SyntaxError, ValueError):
        return None


def from_tree(module: ast.Module) -> Outline:
    outline: Outline = {}

    def visit(block: list[ast.stmt], scope: int) -> None:
        for statement in block:
            if isinstance(statement, SCOPES):
                visit(statement.body, first_line(statement))
                continue
            for inner in blocks_of(statement):
                visit(inner, scope)
            for region in _regions_of(statement):
                outline.setdefault(scope, []).append(region)

    visit(module.body, 0)
    return outline


def blocks_of(statement: ast.stmt) -> list[list[ast.stmt]]:
    if isinstance(statement, ast.Match):
        return [case.body for case in statement.cases]
    if not hasattr(statement, "body"):
        return []
    handlers = [handler.body for handler in getattr(statement, "handlers", ())]
    return [statement.body, *handlers, getattr(statement, "orelse", []), getattr(statement, "finalbody", [])]


def leaves_block(block: list[ast.stmt], jumps: tuple[type[ast.stmt], ...]) -> bool:
    """Whether one of these statements can carry control out of the block."""
    for statement in block:
        if isinstance(statement, jumps):
            return True
        if isinstance(statement, _LOOPS):
            beyond_loop = tuple(jump for jump in jumps if jump not in (ast.Break, ast.Continue))
            if leaves_block(statement.body, beyond_loop) or leaves_block(statement.orelse, jumps):
                return True
        elif not isinstance(statement, SCOPES) and any(leaves_block(b, jumps) for b in blocks_of(statement)):
            return True
    return False


def _regions_of(statement: Any) -> Iterator[Region]:
    if isinstance(statement, (ast.With, ast.AsyncWith)):
        start, is_async = _start(statement.body[0]), isinstance(statement, ast.AsyncWith)
        for item in reversed(statement.items):
            yield start, _end(statement), "with", _manager(item, is_async)
            start = _start(item.context_expr)
    elif hasattr(statement, "handlers"):
        start = _start(statement.body[0])
        if statement.handlers:
            clauses = tuple((_classes(handler.type), _reraises(handler)) for handler in statement.handlers)
            kind = "except" if isinstance(statement, ast.Try) else "except*"
            yield start, _end(statement.body[-1]), kind, clauses
        if leaves_block(statement.finalbody, _JUMPS + _RAISES):
            last = (statement.orelse or statement.handlers or statement.body)[-1]
            yield start, _end(last), "finally", leaves_block(statement.finalbody, _JUMPS)
    elif isinstance(getattr(statement, "value", None), ast.Yield):
        yield _start(statement), _start(statement), "yield", None


def first_line(statement: ast.stmt) -> int:
    return _start(statement)[0]


def _start(node: Any) -> Position:
    decorators = getattr(node, "decorator_list", None)
    return (decorators[0].lineno, 0) if decorators else (node.lineno, node.col_offset)


def _end(node: Any) -> Position:
    return node.end_lineno, node.end_col_offset


def dotted(node: ast.expr | None) -> Name:
    if isinstance(node, ast.Name):
        return (node.id,)
    if isinstance(node, ast.Attribute) and (owner := dotted(node.value)):
        return (*owner, node.attr)
    return None


def _classes(node: ast.expr | None) -> tuple[Name, ...]:
    if node is None:
        return (("BaseException",),)
    if isinstance(node, ast.Tuple):
        return tuple(name for element in node.elts for name in _classes(element))
    return (dotted(node),)


def _reraises(handler: ast.ExceptHandler) -> bool:
    """Whether the clause is sure to pass its exception on."""
    *before, last = handler.body
    if not isinstance(last, ast.Raise) or (last.exc and dotted(last.exc) != (handler.name,)):
        return False
    names = (getattr(node, "attr", getattr(node, "id", "")) for s in before for node in ast.walk(s))
    ends_test = any(name.lower().startswith(("skip", "xfail", "fail", "exit")) for name in names)
    return not ends_test and not leaves_block(before, _JUMPS + _RAISES)


def _manager(item: ast.withitem, is_async: bool) -> tuple[Any, ...]:
    """Its place, its name or its callee's, the call's arguments (None if it is no call) and its `as` name."""
    node = item.context_expr
    call = node if isinstance(node, ast.Call) else None
    arguments = tuple(name for argument in call.args for name in _classes(argument)) if call else None
    return _start(node), dotted(call.func if call else node), arguments, dotted(item.optional_vars), is_async
