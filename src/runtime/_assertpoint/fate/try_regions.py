"""Lists the `try` and `with` regions of a source file, where an exception can be caught, as plain data."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from functools import lru_cache
from types import CodeType
from typing import Any

from _assertpoint.base.source import cache, versions
from _assertpoint.base.source.parsing import passing_tree_of
from _assertpoint.base.source.syntax import (
    SCOPES,
    Name,
    Position,
    blocks_of,
    dotted,
    end_of,
    first_line,
    leaves_block,
    start_of,
    walk,
)
from _assertpoint.fate.notes import regions_by_file

#: Start, end, kind and details; see `_regions_of`.
Region = tuple[Position, Position, str, Any]
#: By the first line of each function or class (0 for the module): its regions, innermost first.
RegionsByScope = dict[int, list[Region]]

_JUMPS = (ast.Return, ast.Break, ast.Continue)


def regions_of(code: CodeType) -> list[Region] | None:
    """Returns None if the source is not available."""
    if code.co_name.startswith("<") and code.co_name != "<module>":
        return []
    path = code.co_filename
    if earlier := versions.earlier_version_of(code):
        by_scope = _regions_in(earlier.source)
    else:
        if path not in regions_by_file:
            source = versions.source_of(path)
            regions_by_file[path] = (
                cache.derived("regions", path, source, lambda: _regions_in(source)) if source else None
            )
        by_scope = regions_by_file[path]
    if by_scope is None:
        return None
    return by_scope.get(0 if code.co_name == "<module>" else code.co_firstlineno, [])


def has_clean_up(code: CodeType, line: int) -> bool:
    """Whether an exception on this line runs clean-up code and then continues to propagate."""
    around = [region for region in regions_of(code) or () if region[0][0] <= line <= region[1][0]]
    return any(
        kind in ("with", "finally") or (kind == "except" and any(reraises for _, reraises, _ in details))
        for _, _, kind, details in around
    )


@lru_cache(maxsize=8)
def _regions_in(source: bytes) -> RegionsByScope | None:
    tree = passing_tree_of(source)
    return from_tree(tree) if tree.body else None


def from_tree(module: ast.Module) -> RegionsByScope:
    by_scope: RegionsByScope = {}
    _add_regions(by_scope, module.body, 0)
    return by_scope


def _add_regions(by_scope: RegionsByScope, block: list[ast.stmt], scope: int) -> None:
    """This is not a closure, because a recursive closure is a reference cycle, which some tests detect."""
    for statement in block:
        if isinstance(statement, SCOPES):
            _add_regions(by_scope, statement.body, first_line(statement))
            continue
        for inner in blocks_of(statement):
            _add_regions(by_scope, inner, scope)
        for region in _regions_of(statement):
            by_scope.setdefault(scope, []).append(region)


def _regions_of(statement: Any) -> Iterator[Region]:
    if isinstance(statement, (ast.With, ast.AsyncWith)):
        start, is_async = start_of(statement.body[0]), isinstance(statement, ast.AsyncWith)
        for item in reversed(statement.items):
            yield start, end_of(statement), "with", _manager(item, is_async)
            start = start_of(item.context_expr)
    elif hasattr(statement, "handlers"):
        start = start_of(statement.body[0])
        if statement.handlers:
            clauses = tuple(
                (_classes(each.type), _reraises(each), len(each.body) > 1) for each in statement.handlers
            )
            kind = "except" if isinstance(statement, ast.Try) else "except*"
            yield start, end_of(statement.body[-1]), kind, clauses
            if kind == "except*":
                yield start_of(statement.handlers[0]), end_of(statement.handlers[-1]), "regroup", None
        if statement.finalbody:
            last = (statement.orelse or statement.handlers or statement.body)[-1]
            yield start, end_of(last), "finally", _may_stop(statement.finalbody, _JUMPS)
    elif not blocks_of(statement) and any(isinstance(node, ast.Yield) for node in _near(statement)):
        yield start_of(statement), start_of(statement), "yield", None


def _near(statement: ast.stmt) -> Iterator[ast.AST]:
    """The statement's value and its direct children. Walking whole statements would slow imports down."""
    if value := getattr(statement, "value", None):
        yield value
        yield from ast.iter_child_nodes(value)


def _may_stop(block: list[ast.stmt], jumps: tuple[type[ast.stmt], ...]) -> bool:
    """Whether this clean-up block may stop or delay the exception."""
    nodes = [node for statement in block for node in walk(statement)]
    callees = (dotted(node.func) or ("",) for node in nodes if isinstance(node, ast.Call))
    ends_test = any(name[-1].lower().lstrip("_").startswith(("skip", "xfail", "exit")) for name in callees)
    yields = any(isinstance(node, (ast.Yield, ast.YieldFrom)) for node in nodes)
    return ends_test or yields or leaves_block(block, jumps)


def _reraises(handler: ast.ExceptHandler) -> bool:
    """Whether the clause is sure to re-raise its exception, unless the clause itself fails."""
    *before, last = handler.body
    if not isinstance(last, ast.Raise) or (last.exc and dotted(last.exc) != (handler.name,)):
        return False
    return not _may_stop(before, (*_JUMPS, ast.Raise, ast.Assert))


def _classes(node: ast.expr | None) -> tuple[Name, ...]:
    if node is None:
        return (("BaseException",),)
    if isinstance(node, ast.Tuple):
        return tuple(name for element in node.elts for name in _classes(element))
    return (dotted(node),)


def _manager(item: ast.withitem, is_async: bool) -> tuple[Any, ...]:
    """Describes a `with` item.

    The fields are its position, the name of the manager or of the callee, the call's arguments (None if there
    is no call), the `as` name, and `is_async`.
    """
    node = item.context_expr
    call = node if isinstance(node, ast.Call) else None
    arguments = tuple(name for argument in call.args for name in _classes(argument)) if call else None
    return (
        start_of(node),
        dotted(call.func if call else node),
        arguments,
        dotted(item.optional_vars),
        is_async,
    )
