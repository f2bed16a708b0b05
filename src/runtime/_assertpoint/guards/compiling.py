"""Compiles a source file with guards."""

from __future__ import annotations

import ast
from collections.abc import Callable
from types import CodeType

from _assertpoint.base.parsing import no_compiler_warnings
from _assertpoint.fate import outline
from _assertpoint.guards.rewrite import add_guards

#: A further pass over the guarded tree, such as pytest's assertion rewriting.
Rewrite = Callable[[ast.Module, bytes], None]


def compile_guarded(source: bytes, path: str, rewrite: Rewrite | None) -> tuple[CodeType, outline.Outline]:
    tree = compile(source, path, "exec", ast.PyCF_ONLY_AST, dont_inherit=True)
    assert isinstance(tree, ast.Module)
    regions = outline.from_tree(tree)
    try:
        add_guards(tree, source)
        return compile_tree(tree, source, path, rewrite), regions
    except (SyntaxError, RecursionError):
        # Either the guards went past a limit of the compiler, or the user is due their own error.
        pass
    return compile_plain(source, path, rewrite), regions


def compile_plain(source: bytes, path: str, rewrite: Rewrite | None) -> CodeType:
    with no_compiler_warnings(path):
        if rewrite is None:
            return compile(source, path, "exec", dont_inherit=True)
        return compile_tree(ast.parse(source, path), source, path, rewrite)


def compile_tree(tree: ast.Module, source: bytes, path: str, rewrite: Rewrite | None) -> CodeType:
    if rewrite:
        rewrite(tree, source)
    return compile(tree, path, "exec", dont_inherit=True)
