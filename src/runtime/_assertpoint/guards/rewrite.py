"""The AST pass that adds guards. A statement becomes

    while True:
        try:
            statement
        except GUARD.failed(site):  # `()` lets the exception travel
            if GUARD.again():
                continue
        break

Only the handler has a line number, so tracers and coverage see the same lines as without guards.
"""

from __future__ import annotations

import ast
import sys
from typing import Any

from _assertpoint.base.planting import PLACEHOLDER
from _assertpoint.base.syntax import SCOPES, blocks_of, leaves_block
from _assertpoint.libraries import known

_NO_LINE: dict[str, Any] = {"lineno": -1, "end_lineno": -1, "col_offset": -1, "end_col_offset": -1}
_WITH = (ast.With, ast.AsyncWith)
_CANNOT_FAIL = (ast.Pass, ast.Break, ast.Continue, ast.Global, ast.Nonlocal)
_REPEATABLE = (ast.Assert, ast.Expr, ast.Assign, ast.AugAssign, ast.AnnAssign, ast.Return, ast.Delete)
_IMPORTS = (ast.Import, ast.ImportFrom)
# CPython compiles at most 20 nested blocks. A guard's loop and `try` take two, its handler one more.
_BLOCK_LIMIT = 20
_GUARD_BLOCKS = 3


def add_guards(module: ast.Module, source: bytes) -> None:
    compiled = _jit_compiled(module) if known.compilers.search(source.decode("latin-1")) else set()
    _Rewriter(compiled).guard_block(module.body, 0, in_class=False)


def _jit_compiled(module: ast.Module) -> set[str]:
    """The functions that a JIT translates from their bytecode, where it would refuse a guard."""
    names = set()
    for node in ast.walk(module):
        if isinstance(node, SCOPES) and any(
            known.compilers.search(ast.unparse(d)) for d in node.decorator_list
        ):
            names.add(node.name)
        elif isinstance(node, ast.Call) and known.compilers.search(ast.unparse(node.func)):
            names.update(argument.id for argument in node.args if isinstance(argument, ast.Name))
    return names


class _Rewriter:
    def __init__(self, jit_compiled: set[str]) -> None:
        self._jit_compiled = jit_compiled

    def guard_block(self, block: list[ast.stmt], depth: int, *, in_class: bool) -> int:
        """Rewrites the block in place, and returns how deeply blocks then nest inside it."""
        tallest = 0
        for index, statement in enumerate(block):
            repeatable = _is_repeatable(statement)
            height = self._guard_inside(statement, depth, in_class=in_class)
            if _needs_guard(statement, in_class=in_class) and depth + height + _GUARD_BLOCKS <= _BLOCK_LIMIT:
                block[index] = _guarded(statement, repeatable=repeatable, is_first=index == 0 and depth == 1)
                height = max(height + 1 + repeatable, _GUARD_BLOCKS)
            tallest = max(tallest, height)
        return tallest

    def _guard_inside(self, statement: ast.stmt, depth: int, *, in_class: bool) -> int:
        if isinstance(statement, SCOPES):
            if statement.name not in self._jit_compiled:
                # A generator's body sits in one implicit block.
                self.guard_block(statement.body, 1, in_class=isinstance(statement, ast.ClassDef))
            return 0
        blocks = blocks_of(statement)
        if not blocks:
            return 0
        if isinstance(statement, _WITH):
            for item in statement.items:
                item.context_expr = _noted(item.context_expr)
        own = _blocks_opened_by(statement)
        return own + max(self.guard_block(block, depth + own, in_class=in_class) for block in blocks)


def _blocks_opened_by(statement: ast.stmt) -> int:
    if isinstance(statement, _WITH):
        return len(statement.items)
    if hasattr(statement, "handlers"):
        return 3
    return 0 if isinstance(statement, (ast.If, ast.Match)) else 1


def _is_repeatable(statement: ast.stmt) -> bool:
    if isinstance(statement, _WITH):
        # The guard's own loop would capture a `break` or `continue`.
        return not leaves_block(statement.body, (ast.Break, ast.Continue))
    return isinstance(statement, _REPEATABLE + _IMPORTS)


def _needs_guard(statement: ast.stmt, *, in_class: bool) -> bool:
    if isinstance(statement, _CANNOT_FAIL):
        return False
    if isinstance(statement, (ast.Expr, ast.Return)):
        return statement.value is not None and not isinstance(statement.value, ast.Constant)
    if isinstance(statement, ast.ImportFrom):
        return statement.module != "__future__"
    if isinstance(statement, ast.AnnAssign):
        # From Python 3.14 on, a class keeps extra state for annotations inside a block.
        return statement.value is not None and not in_class
    if isinstance(statement, (ast.FunctionDef, ast.AsyncFunctionDef)):
        return bool(statement.decorator_list or statement.args.defaults)
    return True


def _start_of(node: ast.stmt | ast.expr) -> dict[str, Any]:
    line, column = node.lineno, node.col_offset
    return {"lineno": line, "end_lineno": line, "col_offset": column, "end_col_offset": column}


def _method(name: str, at: dict[str, Any]) -> ast.expr:
    return ast.Attribute(ast.Constant(PLACEHOLDER, **at), name, ast.Load(), **at)


def _guarded(statement: ast.stmt, *, repeatable: bool, is_first: bool) -> ast.stmt:
    at = _start_of(statement)
    # Python 3.12 would give a function's first instruction the line of its `def`.
    entry = at if is_first and sys.version_info[:2] == (3, 12) else _NO_LINE
    site: Any = (statement.lineno, statement.col_offset, repeatable, isinstance(statement, _WITH))
    failed = ast.Call(_method("failed", at), [ast.Constant(site, **at)], [], **at)
    after: ast.stmt = ast.Pass(**at)
    if repeatable:
        after = ast.If(ast.Call(_method("again", at), [], [], **at), [ast.Continue(**at)], [], **at)
    attempt = ast.Try([statement], [ast.ExceptHandler(failed, None, [after], **at)], [], [], **entry)
    if not repeatable:
        return attempt
    return ast.While(ast.Constant(True, **entry), [attempt, ast.Break(**_NO_LINE)], [], **entry)


def _noted(manager: ast.expr) -> ast.expr:
    """A running `with` hides its context manager, so the guard takes note of it on the way in."""
    at = _start_of(manager)
    place: Any = (manager.lineno, manager.col_offset)
    return ast.copy_location(ast.Call(_method("note", at), [ast.Constant(place, **at), manager], []), manager)
