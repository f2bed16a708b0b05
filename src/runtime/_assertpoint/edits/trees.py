"""Compares pieces of two syntax trees, whatever their lines, comments and layout."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from functools import lru_cache
from types import CodeType
from typing import Any

from _assertpoint.base.source.parsing import tree_of
from _assertpoint.base.source.syntax import SCOPES, blocks_of, first_line
from _assertpoint.base.source.versions import Version, lines_of

Function = ast.FunctionDef | ast.AsyncFunctionDef
FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
IMPORTS = (ast.Import, ast.ImportFrom)
METHOD_DECORATORS = ("staticmethod", "classmethod", "property")
_SIMPLE = (ast.Assign, ast.Expr, ast.Return, ast.Assert)


class Tree:
    def __init__(self, source: bytes) -> None:
        self.module = tree_of(source)
        self.lines = lines_of(source)
        #: By name and first line, as their code objects have them.
        self.scopes: dict[tuple[str, int], Any] = {
            (each.name, first_line(each)): each
            for each in statements_in(self.module.body)
            if isinstance(each, SCOPES)
        }

    @staticmethod
    @lru_cache(maxsize=4)
    def of(version: Version) -> Tree:
        return Tree(version.source)

    def outside_functions(self) -> list[ast.stmt]:
        """The statements that run on import."""
        found = list(self.module.body)
        for each in found:
            if not isinstance(each, FUNCTIONS):
                found += (inner for block in blocks_of(each) for inner in block)
        return found

    def text_of(self, statement: ast.stmt) -> list[str]:
        return self.lines[first_line(statement) - 1 : statement.end_lineno]


def function_of(tree: Tree, code: CodeType | None) -> Function | None:
    node = code and tree.scopes.get((code.co_name, code.co_firstlineno))
    return node if isinstance(node, FUNCTIONS) else None


def statements_in(block: list[ast.stmt]) -> Iterator[ast.stmt]:
    for statement in block:
        yield statement
        if not isinstance(statement, _SIMPLE):
            for inner in blocks_of(statement):
                yield from statements_in(inner)


def shape(node: Any, *, without: tuple[str, ...] = ()) -> object:
    """Equal for nodes that mean the same. Functions within count by their names and decorators alone."""
    if isinstance(node, list):
        return [_inner_shape(each) for each in node]
    if not isinstance(node, ast.AST):
        # 1, 1.0 and True are equal.
        return type(node), node
    return type(node), [
        _inner_shape(value) for name, value in ast.iter_fields(node) if name not in (*without, "kind")
    ]


def _inner_shape(node: Any) -> object:
    return shape(node, without=("body", "args", "returns") if isinstance(node, FUNCTIONS) else ())


def outline(node: Any) -> object:
    """Equal for functions that differ only within their lambdas and inner functions."""
    return [
        (type(each), [shape(value) for _, value in ast.iter_fields(each) if not _holds_nodes(value)])
        for each in _outside_bodies(node)
    ]


def _holds_nodes(value: object) -> bool:
    return isinstance(value, (ast.AST, list))


def _outside_bodies(root: ast.AST) -> Iterator[ast.AST]:
    yield root
    for node in ast.iter_child_nodes(root):
        yield from [node] if isinstance(node, (*FUNCTIONS, ast.Lambda)) else _outside_bodies(node)


def is_docstring(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Expr) and isinstance(getattr(statement.value, "value", None), str)


def last_name(node: ast.expr) -> str:
    return (
        last_name(node.func) if isinstance(node, ast.Call) else getattr(node, "attr", getattr(node, "id", ""))
    )
