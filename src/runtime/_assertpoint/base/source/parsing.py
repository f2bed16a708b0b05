"""Reads source a second time, without giving its warnings a second time."""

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
    """Shared, so not to be changed. Empty if it does not parse."""
    return passing_tree_of(source)


@lru_cache(maxsize=1)
def passing_tree_of(source: bytes) -> ast.Module:
    """For what is derived once and stored. A tree that stays takes megabytes, and slows each collection."""
    try:
        return parse_quietly(source)
    except (SyntaxError, ValueError):
        return ast.Module([], [])
