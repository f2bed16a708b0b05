"""Judges an edit of a function that is running. Its frame goes on with the old code."""

from __future__ import annotations

import ast
from types import CodeType
from typing import Any, NamedTuple

from _assertpoint.base.source.syntax import SCOPES, blocks_of, walk
from _assertpoint.edits.refusal import RefusalError
from _assertpoint.edits.trees import IMPORTS, Tree, is_docstring, shape

_LOOPS = (ast.For, ast.AsyncFor, ast.While)
_NEEDS_ITS_FRAME = (
    ast.Await,
    ast.Yield,
    ast.YieldFrom,
    ast.Return,
    ast.AsyncWith,
    ast.AsyncFor,
    ast.Break,
    ast.Continue,
)


class Change(NamedTuple):
    old: ast.stmt
    new: ast.stmt
    in_loop: bool


def body_of(tree: Tree, code: CodeType) -> list[ast.stmt] | None:
    """None for a lambda or a comprehension."""
    node = tree.module if code.co_name == "<module>" else tree.scopes.get((code.co_name, code.co_firstlineno))
    return None if node is None else [each for each in node.body if not is_docstring(each)]


def changes_between(old: list[ast.stmt], new: list[ast.stmt], *, is_module: bool) -> list[Change] | None:
    """The smallest statements that differ. None if statements have come or gone."""
    if is_module:
        # New imports and functions are added to the module.
        known = {each.name for each in old if isinstance(each, SCOPES)}
        common = known & {each.name for each in new if isinstance(each, SCOPES)}
        old, new = (
            [
                each
                for each in block
                if not isinstance(each, IMPORTS) and getattr(each, "name", None) in (None, *common)
            ]
            for block in (old, new)
        )
    return _changes(old, new, in_loop=False)


def _changes(old: list[ast.stmt], new: list[ast.stmt], *, in_loop: bool) -> list[Change] | None:
    if len(old) != len(new):
        return None
    changes: list[Change] = []
    for one, other in zip(old, new, strict=True):
        if ast.dump(one) == ast.dump(other):
            continue
        inner: list[Any] = [None]
        if not isinstance(one, SCOPES) and blocks_of(one) and _header(one) == _header(other):
            blocks = zip(blocks_of(one), blocks_of(other), strict=True)
            inner = [_changes(*pair, in_loop=in_loop or isinstance(one, _LOOPS)) for pair in blocks]
        changes += (
            [Change(one, other, in_loop)] if None in inner else [each for part in inner for each in part]
        )
    return changes


def _header(statement: ast.stmt) -> object:
    clauses = (*getattr(statement, "handlers", ()), *getattr(statement, "cases", ()))
    own = shape(statement, without=("body", "orelse", "finalbody", "handlers", "cases"))
    return own, [shape(each, without=("body",)) for each in clauses]


def is_within(inner: ast.stmt, outer: ast.stmt | None) -> bool:
    return outer is not None and any(node is inner for node in walk(outer))


def is_behind(change: Change, line: int) -> bool:
    """Whether a frame on this line will never come to the statement again."""
    return not change.in_loop and (change.old.end_lineno or 0) < line


def counterpart(
    statement: ast.stmt, old: list[ast.stmt], new: list[ast.stmt], changes: list[Change]
) -> ast.stmt | None:
    """The edited form of a statement. None if it has not changed."""
    inside = [each for each in changes if is_within(each.old, statement)]
    if not inside:
        return None
    if inside[0].old is statement:
        return inside[0].new
    # A `with` block has kept its header, and so its depth.
    around = [
        each
        for top in new
        if is_within(inside[0].new, top)
        for each in walk(top)
        if isinstance(each, ast.stmt)
    ]
    depth = sum(
        isinstance(each, ast.stmt) and is_within(statement, each) for top in old for each in walk(top)
    )
    return [each for each in around if is_within(inside[0].new, each)][depth - 1]


def check_repeatable(name: str, change: Change, statement: ast.stmt) -> None:
    """The new text of a failed statement runs beside its frame, and only this once."""
    if change.in_loop:
        raise RefusalError(
            change.new.lineno, f"{name} is running, and its loop would go on with the old line."
        )
    if isinstance(statement, SCOPES) or any(isinstance(node, _NEEDS_ITS_FRAME) for node in walk(statement)):
        reason = f"{name} is running, and an edited statement cannot await, yield, return or define."
        raise RefusalError(change.new.lineno, reason)
