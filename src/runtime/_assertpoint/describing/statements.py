"""Finds lines and statements in source files, once something has failed."""

from __future__ import annotations

import ast
from textwrap import dedent
from types import ModuleType

from _assertpoint import protocol
from _assertpoint.base.inspecting.names import UNKNOWN, Scope
from _assertpoint.base.inspecting.variables import local_variables
from _assertpoint.base.source import versions
from _assertpoint.base.source.excerpts import statement_in
from _assertpoint.base.source.syntax import blocks_of, dotted, first_line
from _assertpoint.describing.values import VALUE_LIMIT, cut, listed


def _lines(path: str) -> list[str]:
    return versions.lines_of(versions.source_of(path))


def line_of(path: str, line: int) -> str:
    lines = _lines(path)
    return cut(lines[line - 1].strip(), VALUE_LIMIT) if 0 < line <= len(lines) else ""


def statement_at(path: str, line: int) -> ast.stmt | None:
    return statement_in(path, versions.source_of(path), line)


def source_of(path: str, node: ast.expr) -> str:
    """The source of the expression, on one line."""
    lines = [line.encode() for line in _lines(path)[node.lineno - 1 : node.end_lineno]]
    # Several lines are unparsed and not joined, because they could contain a comment.
    text = lines[0][node.col_offset : node.end_col_offset].decode() if len(lines) == 1 else ast.unparse(node)
    return cut(text, VALUE_LIMIT)


def is_assertion(statement: ast.stmt) -> bool:
    call = getattr(statement, "value", None)
    name = dotted(call.func) if isinstance(call, ast.Call) else None
    return isinstance(statement, ast.Assert) or bool(name and name[-1].startswith(("assert", "fail")))


def describe_statement(path: str, line: int, scope: Scope | None) -> protocol.Statement:
    statement = statement_at(path, line)
    first = last = line
    values: dict[str, object] = {}
    if statement:
        blocks = blocks_of(statement)
        first = first_line(statement)
        last = max(line, first_line(blocks[0][0]) - 1) if blocks else statement.end_lineno or line
        if scope and scope.frame:
            values = _values_in(statement, last, scope, set(local_variables(scope.frame)))
    source = cut(dedent("\n".join(_lines(path)[first - 1 : last])).rstrip(), VALUE_LIMIT)
    return {"path": path, "line": line, "firstLine": first, "source": source, "values": listed(values)}


def _values_in(node: ast.AST, last_line: int, scope: Scope, local: set[str]) -> dict[str, object]:
    """The local variables and their attributes that the node names, if reading them runs no code."""
    name = dotted(node) if isinstance(node, ast.expr) else None
    if name is None:
        children = (child for child in ast.iter_child_nodes(node) if getattr(child, "lineno", 0) <= last_line)
        return {
            key: value
            for child in children
            for key, value in _values_in(child, last_line, scope, local).items()
        }
    if name[0] not in local:
        return {}
    for length in range(len(name), 0, -1):
        value = scope.resolve(name[:length])
        is_definition = issubclass(type(value), (type, ModuleType)) or hasattr(type(value), "__get__")
        if value is not UNKNOWN and not is_definition and name[:length] != ("self",):
            return {".".join(name[:length]): value}
    return {}
