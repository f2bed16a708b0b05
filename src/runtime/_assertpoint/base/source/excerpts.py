"""Finds a statement by parsing only the function that it is in. A whole file's tree takes megabytes."""

from __future__ import annotations

import ast
from bisect import bisect_left
from collections.abc import Iterator
from functools import lru_cache

from _assertpoint.base.source import cache, versions
from _assertpoint.base.source.parsing import parse_quietly, passing_tree_of, tree_of
from _assertpoint.base.source.syntax import first_line, innermost_at


def statement_in(path: str, source: bytes, line: int) -> ast.stmt | None:
    spans = _functions_of(path, source)
    begun = bisect_left(spans, (line + 1, 0))
    span = spans[begun - 1] if begun and line <= spans[begun - 1][1] else None
    return innermost_at((span and _excerpt(source, *span)) or tree_of(source).body, line)


@lru_cache(maxsize=32)
def _functions_of(path: str, source: bytes) -> list[tuple[int, int]]:
    """The first and the last line of each function and method."""
    return (
        cache.derived("functions", path, source, lambda: list(_spans(passing_tree_of(source).body)))
        if source
        else []
    )


def _spans(block: list[ast.stmt]) -> Iterator[tuple[int, int]]:
    for statement in block:
        if isinstance(statement, ast.ClassDef):
            yield from _spans(statement.body)
        elif isinstance(statement, (ast.FunctionDef, ast.AsyncFunctionDef)):
            yield first_line(statement), statement.end_lineno or 0


@lru_cache(maxsize=16)
def _excerpt(source: bytes, first: int, last: int) -> list[ast.stmt]:
    """Parses only these lines, keeping their positions. Empty if they do not parse on their own."""
    text = "\n".join(versions.lines_of(source)[first - 1 : last])
    before = "\n" * (first - 2) + "class _:\n" if text[:1].isspace() else "\n" * (first - 1)
    try:
        return parse_quietly(before + text).body
    except (SyntaxError, ValueError):
        return []
