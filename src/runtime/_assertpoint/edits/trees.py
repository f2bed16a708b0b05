"""Compares pieces of two syntax trees, whatever their lines, comments and layout."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from typing import Any

from _assertpoint.base.source.parsing import tree_of
from _assertpoint.base.source.syntax import SCOPES, blocks_of, first_line
from _assertpoint.base.source.versions import lines_of

Function = ast.FunctionDef | ast.AsyncFunctionDef
FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
IMPORTS = (ast.Import, ast.ImportFrom)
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

    def outside_functions(self) -> list[ast.stmt]:
        """The statements that run on import."""
        found = list(self.module.body)
        for each in found:
            if not isinstance(each, FUNCTIONS):
                found += (inner for block in blocks_of(each) for inner in block)
        return found

    def text_of(self, statement: ast.stmt) -> list[str]:
        return self.lines[first_line(statement) - 1 : statement.end_lineno]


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


def is_docstring(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Expr) and isinstance(getattr(statement.value, "value", None), str)


def called_names(nodes: list[Any]) -> set[str]:
    """The last part of each name that is called when these run. A `def` does not run its body."""
    names: set[str] = set()
    for node in nodes:
        if isinstance(node, SCOPES):
            names.update(last_name(each) for each in node.decorator_list)
        if isinstance(node, ast.Call):
            names.add(last_name(node.func))
            if last_name(node.func) in ("map", "filter", "reduce", "sorted", "min", "max"):
                names.update(
                    last_name(each) for each in (*node.args, *(each.value for each in node.keywords))
                )
        if isinstance(node, (*FUNCTIONS, ast.Lambda)):
            inner = [*getattr(node, "decorator_list", ()), *node.args.defaults, *node.args.kw_defaults]
        else:
            inner = list(ast.iter_child_nodes(node))
        names |= called_names([each for each in inner if each is not None])
    return names


def last_name(node: ast.expr) -> str:
    return (
        last_name(node.func) if isinstance(node, ast.Call) else getattr(node, "attr", getattr(node, "id", ""))
    )
