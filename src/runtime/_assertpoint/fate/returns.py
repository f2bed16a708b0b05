"""Reads from a function's source what it can return. Bytecode would differ between Python versions."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from functools import lru_cache
from types import CodeType

from _assertpoint.base.source import cache, versions
from _assertpoint.base.source.parsing import passing_tree_of
from _assertpoint.base.source.syntax import SCOPES, blocks_of, start_of, walk

_CO_GENERATORS = 0x20 | 0x200


def is_always_false(code: CodeType) -> bool:
    """Whether the function is certain to return a false value. Without its source, it is not certain."""
    earlier = versions.earlier_version_of(code)
    source = earlier.source if earlier else versions.source_of(code.co_filename)
    if not source or code.co_flags & _CO_GENERATORS:
        return False
    return _verdicts_in(code.co_filename, source).get((code.co_firstlineno, code.co_name), False)


@lru_cache(maxsize=32)
def _verdicts_in(path: str, source: bytes) -> dict[tuple[int, str], bool]:
    return cache.derived("returns", path, source, lambda: _verdicts(passing_tree_of(source)))


def _verdicts(module: ast.Module) -> dict[tuple[int, str], bool]:
    """Whether each function always returns a false value, by first line and name. Lambdas can share both."""
    verdicts: dict[tuple[int, str], bool] = {}
    for node in walk(module):
        if isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)):
            key = (start_of(node)[0], getattr(node, "name", "<lambda>"))
            values = [node.body] if isinstance(node, ast.Lambda) else _returned_in(node.body)
            verdicts[key] = verdicts.get(key, True) and all(map(_is_false, values))
    return verdicts


def _returned_in(block: list[ast.stmt]) -> Iterator[ast.expr]:
    for statement in block:
        if isinstance(statement, ast.Return) and statement.value:
            yield statement.value
        elif not isinstance(statement, SCOPES):
            for inner in blocks_of(statement):
                yield from _returned_in(inner)


def _is_false(value: ast.expr) -> bool:
    if isinstance(value, ast.IfExp):
        return _is_false(value.body) and _is_false(value.orelse)
    return isinstance(value, ast.Constant) and not value.value
