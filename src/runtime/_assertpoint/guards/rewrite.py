"""The AST pass that adds guards. A statement becomes

    while True:
        try:
            statement
        except GUARD.hush + GUARD.failed(site):  # `()` lets the exception travel
            if GUARD.again():
                continue
        break

Only the handler has a line number, so coverage sees the same lines as without guards, and `hush` keeps that
line from a trace function. The handler moves the frame to the statement's first line, so a compound
statement has a clause for each line in it:

        except GUARD.was_on(line):
            GUARD.leaves()
            raise  # on that line

`unheard` says why each of these calls is in fact written `GUARD.failed([[(), site]])[0]`.
"""

from __future__ import annotations

import ast
import sys
from typing import Any

from _assertpoint.base.patching.planting import PLACEHOLDER
from _assertpoint.base.source.sites import CleanUp, Site
from _assertpoint.base.source.syntax import SCOPES, blocks_of, is_repeatable
from _assertpoint.guards import exempt

_NO_LINE: dict[str, Any] = {"lineno": -1, "end_lineno": -1, "col_offset": -1, "end_col_offset": -1}
_WITH = (ast.With, ast.AsyncWith)
_CANNOT_FAIL = (ast.Pass, ast.Break, ast.Continue, ast.Global, ast.Nonlocal)
# CPython compiles at most 20 nested blocks. A guard's loop and `try` take two, its handler one more.
_BLOCK_LIMIT = 20
_GUARD_BLOCKS = 3


def add_guards(module: ast.Module, source: bytes, *, only_in_functions: bool = False) -> None:
    bare = exempt.outside_functions(module.body) if only_in_functions else exempt.lazy_imports(module, source)
    _Rewriter(exempt.functions_in(module, source), set(bare)).guard_block(module.body, 0, in_class=False)


class _Rewriter:
    def __init__(self, exempt: set[ast.AST], bare: set[ast.stmt]) -> None:
        #: Functions that get no guards inside them, and statements that get no guard around them.
        self._exempt, self._bare = exempt, bare

    def guard_block(self, block: list[ast.stmt], depth: int, *, in_class: bool) -> int:
        """Rewrites the block in place, and returns how deeply blocks then nest inside it."""
        tallest = 0
        for index, statement in enumerate(block):
            lines, site = _lines_inside(statement), _site(statement)
            height = self._guard_inside(statement, depth, in_class=in_class)
            has_room = depth + height + _GUARD_BLOCKS <= _BLOCK_LIMIT
            if has_room and statement not in self._bare and _needs_guard(statement, in_class=in_class):
                block[index] = _guarded(statement, lines, site)
                height = max(height + 1 + site.is_repeatable, _GUARD_BLOCKS)
            tallest = max(tallest, height)
        return tallest

    def _guard_inside(self, statement: ast.stmt, depth: int, *, in_class: bool) -> int:
        if isinstance(statement, SCOPES):
            if statement not in self._exempt:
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


def _call(name: str, argument: Any, at: dict[str, Any], answer: ast.expr | None = None) -> ast.expr:
    nothing: Any = ()
    call = ast.List([answer or ast.Constant(nothing, **at), ast.Constant(argument, **at)], ast.Load(), **at)
    made = ast.Call(_method(name, at), [ast.List([call], ast.Load(), **at)], [], **at)
    return ast.Subscript(made, ast.Constant(0, **at), ast.Load(), **at)


def _lines_inside(statement: ast.stmt) -> set[int]:
    """The lines on which an exception can leave the statements nested in this statement."""
    blocks = [] if isinstance(statement, SCOPES) else blocks_of(statement)
    inner = [each for block in blocks for each in block if not isinstance(each, _CANNOT_FAIL)]
    clean_up = _clean_up_of(statement)
    lines = {line for each in inner for line in (each.lineno, *_lines_inside(each))}
    return (lines | {clean_up.exit_line} if clean_up else lines) - {statement.lineno}


def _clean_up_of(statement: Any) -> CleanUp | None:
    if getattr(statement, "finalbody", None):
        return CleanUp(statement.finalbody[0].lineno, statement.finalbody[-1].lineno)
    handlers = getattr(statement, "handlers", None)
    return CleanUp(handlers[0].lineno, handlers[-1].lineno) if handlers else None


def _site(statement: ast.stmt) -> Site:
    is_compound = blocks_of(statement) and not isinstance(statement, SCOPES)
    last = (statement.end_lineno or 0) if is_compound else statement.lineno
    is_with = isinstance(statement, _WITH)
    return Site(
        statement.lineno,
        statement.col_offset,
        is_repeatable(statement),
        is_with,
        last,
        _clean_up_of(statement),
    )


def _leave_on(line: int, at: dict[str, Any]) -> ast.ExceptHandler:
    there: dict[str, Any] = {"lineno": line, "end_lineno": line, "col_offset": 0, "end_col_offset": 0}
    # The call to the guard on this line tells the debugger not to stop there.
    body = [ast.Expr(_call("leaves", None, there), **there), ast.Raise(**there)]
    return ast.ExceptHandler(_call("was_on", line, at), None, body, **at)


def _guarded(statement: ast.stmt, lines: set[int], site: Site) -> ast.stmt:
    at = _start_of(statement)
    failed = ast.BinOp(_method("hush", _NO_LINE), ast.Add(), _call("failed", site.as_constant(), at), **at)
    # Python 3.10 begins a handler with an extra instruction, which must not have a line number.
    of_handler = _NO_LINE if sys.version_info < (3, 11) else at
    after: ast.stmt = ast.Pass(**at)
    if site.is_repeatable:
        after = ast.If(ast.Call(_method("again", at), [], [], **at), [ast.Continue(**at)], [], **at)
    handlers = [
        ast.ExceptHandler(failed, None, [after], **of_handler),
        *(_leave_on(line, at) for line in sorted(lines)),
    ]
    attempt = ast.Try([statement], handlers, [], [], **_NO_LINE)
    if not site.is_repeatable:
        return attempt
    return ast.While(ast.Constant(True, **_NO_LINE), [attempt, ast.Break(**_NO_LINE)], [], **_NO_LINE)


def _noted(manager: ast.expr) -> ast.expr:
    """A running `with` hides its context manager, so the guard records the manager on entry."""
    noted = _call("note", (manager.lineno, manager.col_offset), _start_of(manager), manager)
    return ast.copy_location(noted, manager)
