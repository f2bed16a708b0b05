"""Small questions about a syntax tree."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from typing import Any

Position = tuple[int, int]
#: `a.b.c`. None stands for an expression that cannot be looked up without running it.
Name = tuple[str, ...] | None


SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
_REPEATABLE = (
    *(ast.Assert, ast.Expr, ast.Assign, ast.AugAssign, ast.AnnAssign, ast.Return, ast.Delete),
    *(ast.Import, ast.ImportFrom),
)
_LOOPS = (ast.For, ast.AsyncFor, ast.While)


def blocks_of(statement: ast.stmt) -> list[list[ast.stmt]]:
    if isinstance(statement, ast.Match):
        return [case.body for case in statement.cases]
    if not hasattr(statement, "body"):
        return []
    handlers = [handler.body for handler in getattr(statement, "handlers", ())]
    return [statement.body, *handlers, getattr(statement, "orelse", []), getattr(statement, "finalbody", [])]


def leaves_block(block: list[ast.stmt], jumps: tuple[type[ast.stmt], ...]) -> bool:
    """Whether one of these statements can carry control out of the block."""
    for statement in block:
        if isinstance(statement, jumps):
            return True
        if isinstance(statement, _LOOPS):
            beyond_loop = tuple(jump for jump in jumps if jump not in (ast.Break, ast.Continue))
            if leaves_block(statement.body, beyond_loop) or leaves_block(statement.orelse, jumps):
                return True
        elif not isinstance(statement, SCOPES) and any(leaves_block(b, jumps) for b in blocks_of(statement)):
            return True
    return False


def first_line(statement: ast.stmt) -> int:
    return start_of(statement)[0]


def start_of(node: Any) -> Position:
    decorators = getattr(node, "decorator_list", None)
    return (decorators[0].lineno, 0) if decorators else (node.lineno, node.col_offset)


def end_of(node: Any) -> Position:
    return node.end_lineno, node.end_col_offset


def dotted(node: ast.expr | None) -> Name:
    if isinstance(node, ast.Name):
        return (node.id,)
    if isinstance(node, ast.Attribute) and (owner := dotted(node.value)):
        return (*owner, node.attr)
    return None


def spans(statement: ast.stmt, line: int) -> bool:
    return first_line(statement) <= line <= (statement.end_lineno or 0)


def innermost_at(block: list[ast.stmt], line: int) -> ast.stmt | None:
    """The innermost statement that has a part on this line."""
    found = None
    while inner := next((statement for statement in block if spans(statement, line)), None):
        found = inner
        block = [statement for each in blocks_of(inner) for statement in each]
    return found


def is_repeatable(statement: ast.stmt) -> bool:
    if isinstance(statement, (ast.With, ast.AsyncWith)):
        # The guard's own loop would capture a `break` or `continue`.
        return not leaves_block(statement.body, (ast.Break, ast.Continue))
    return isinstance(statement, _REPEATABLE)


def walk(root: ast.AST) -> Iterator[ast.AST]:
    """Like `ast.walk`, but without its call to `__import__`, which a test may have mocked."""
    nodes = [root]
    for node in nodes:
        nodes += ast.iter_child_nodes(node)
        yield node
