"""Finds lines and statements in source files, once something has failed."""

from __future__ import annotations

import ast
from functools import lru_cache
from importlib.util import decode_source
from textwrap import dedent

from _assertpoint import pristine
from _assertpoint.channel import Message
from _assertpoint.fate.outline import blocks_of, dotted, first_line, parse_quietly
from _assertpoint.reporting.values import VALUE_LIMIT, cut, snapshot


@lru_cache(maxsize=64)
def _lines(path: str) -> list[str]:
    try:
        # Not `splitlines`, which also splits at form feeds.
        return decode_source(pristine.read_bytes(path)).split("\n")
    except (OSError, SyntaxError, ValueError):
        return []


@lru_cache(maxsize=8)
def _statements(path: str) -> list[ast.stmt]:
    try:
        return parse_quietly("\n".join(_lines(path))).body
    except (SyntaxError, ValueError):
        return []


def line_of(path: str, line: int) -> str:
    lines = _lines(path)
    return cut(lines[line - 1].strip(), VALUE_LIMIT) if 0 < line <= len(lines) else ""


def spans(statement: ast.stmt, line: int) -> bool:
    return first_line(statement) <= line <= (statement.end_lineno or 0)


def statement_at(path: str, line: int) -> ast.stmt | None:
    """The innermost statement that has a part on this line."""
    found = None
    candidates = _statements(path)
    while inner := next((statement for statement in candidates if spans(statement, line)), None):
        found = inner
        candidates = [statement for block in blocks_of(inner) for statement in block]
    return found


def is_assertion(statement: ast.stmt) -> bool:
    call = getattr(statement, "value", None)
    name = dotted(call.func) if isinstance(call, ast.Call) else None
    return isinstance(statement, ast.Assert) or bool(name and name[-1].startswith(("assert", "fail")))


def describe_statement(path: str, line: int, variables: dict[str, object]) -> Message:
    statement = statement_at(path, line)
    first = last = line
    names: list[ast.Name] = []
    if statement:
        blocks = blocks_of(statement)
        first = first_line(statement)
        last = max(line, first_line(blocks[0][0]) - 1) if blocks else statement.end_lineno or line
        names = [node for node in ast.walk(statement) if isinstance(node, ast.Name) and node.lineno <= last]
        names.sort(key=lambda node: (node.lineno, node.col_offset))
    mentioned = {
        node.id: variables[node.id]
        for node in names
        if node.id in variables and node.id != "self" and not _is_definition(variables[node.id])
    }
    source = cut(dedent("\n".join(_lines(path)[first - 1 : last])).rstrip(), VALUE_LIMIT)
    return {"path": path, "line": line, "firstLine": first, "source": source, "values": snapshot(mentioned)}


def _is_definition(value: object) -> bool:
    return issubclass(type(value), (type, type(ast), type(line_of)))
