"""Parses source again without repeating its compiler warnings."""

from __future__ import annotations

import ast
from contextlib import AbstractContextManager
from functools import lru_cache

from _assertpoint.base.source.quiet import ignoring

_NAME = "<parsed again>"


def no_compiler_warnings(path: str) -> AbstractContextManager[None]:
    return ignoring(SyntaxWarning, DeprecationWarning, module=path.removesuffix(".py"))


def parse_quietly(source: bytes | str) -> ast.Module:
    with no_compiler_warnings(_NAME):
        return ast.parse(source, _NAME)


@lru_cache(maxsize=8)
def tree_of(source: bytes) -> ast.Module:
    """The tree is shared, so do not change it. The tree is empty if the source does not parse."""
    return passing_tree_of(source)


@lru_cache(maxsize=1)
def passing_tree_of(source: bytes) -> ast.Module:
    """A tree for one-time use. A tree that is kept takes megabytes and slows down garbage collection."""
    try:
        return parse_quietly(source)
    except (SyntaxError, ValueError):
        return ast.Module([], [])
