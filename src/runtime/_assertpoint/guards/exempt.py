"""Finds code that would notice its guards. Such code pauses in its caller, or post-mortem."""

from __future__ import annotations

import ast
import re
import sys
from collections.abc import Iterator

from _assertpoint.base.source import cache
from _assertpoint.base.source.syntax import SCOPES, blocks_of, walk
from _assertpoint.libraries import known

# Code that looks at bytecode, or at a tracer's events.
_INSPECTING = r"\b(__code__|co_code|co_consts|co_lnotab|co_lines|co_positions|f_lasti|tb_lasti|settrace)\b"
# From Python 3.14 on, a `try` around a statement changes which references it borrows.
_COUNTING = r"\bgetrefcount\b" if sys.version_info >= (3, 14) else r"(?!)"
# A function is sent to another interpreter as its marshalled code, which cannot hold a guard.
_SENDING = r"\b(interpreters|InterpreterPoolExecutor)\b" if sys.version_info >= (3, 14) else r"(?!)"


def functions_in(module: ast.Module, source: bytes) -> set[ast.AST]:
    text = source.decode("latin-1")
    if not any(
        re.search(pattern, text) for pattern in (_INSPECTING, _COUNTING, _SENDING, known.bytecode_readers)
    ):
        return set()
    scopes = [node for node in walk(module) if isinstance(node, SCOPES)]
    names = _names_that_are_read(module, by_any_call=bool(re.search(_SENDING, text)))
    found: set[ast.AST] = set()
    for scope in scopes:
        if scope.name in names or any(
            known.bytecode_readers.search(ast.unparse(d)) for d in scope.decorator_list
        ):
            found.add(scope)
        elif not isinstance(scope, ast.ClassDef):
            words = " ".join(getattr(node, "attr", getattr(node, "id", "")) for node in walk(scope))
            if re.search(_COUNTING, words):
                found.add(scope)
            elif re.search(_INSPECTING, words):
                # Assume that a test inspects the functions and classes that it defines.
                found.update(node for node in walk(scope) if node is not scope and isinstance(node, SCOPES))
    return found


def _names_that_are_read(module: ast.Module, *, by_any_call: bool) -> set[str]:
    """The names of functions whose bytecode is read, as in `njit(name)` or `name.__code__.co_code`."""
    read: list[ast.expr] = []
    for node in walk(module):
        if isinstance(node, ast.Call) and (
            by_any_call or known.bytecode_readers.search(ast.unparse(node.func))
        ):
            read += node.args
        elif isinstance(node, ast.Attribute) and node.attr == "__code__":
            read.append(node.value)
    return {getattr(node, "attr", getattr(node, "id", "")) for node in read}


def outside_functions(block: list[ast.stmt]) -> Iterator[ast.stmt]:
    for statement in block:
        yield statement
        if not isinstance(statement, (ast.FunctionDef, ast.AsyncFunctionDef)):
            for inner in blocks_of(statement):
                yield from outside_functions(inner)


def lazy_imports(module: ast.Module, source: bytes) -> list[ast.stmt]:
    """Lazy imports and their enclosing statements. In a `try`, a lazy import is an error or is not lazy."""
    may_all_be = cache.imports_are_lazy() or (sys.version_info >= (3, 15) and b"__lazy_modules__" in source)
    if not may_all_be and b"lazy" not in source:
        return []

    def holds_one(statement: ast.stmt) -> bool:
        if isinstance(statement, (ast.Import, ast.ImportFrom)):
            return may_all_be or bool(getattr(statement, "is_lazy", False))
        blocks = [] if isinstance(statement, SCOPES) else blocks_of(statement)
        return any(holds_one(each) for block in blocks for each in block)

    return list(filter(holds_one, outside_functions(module.body)))
