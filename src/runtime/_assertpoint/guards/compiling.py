"""Compiles a source file with guards."""

from __future__ import annotations

import ast
from collections.abc import Callable
from contextlib import suppress
from types import CodeType

from _assertpoint.base.source.parsing import no_compiler_warnings
from _assertpoint.fate import try_regions
from _assertpoint.guards import line_table
from _assertpoint.guards.rewrite import add_guards

#: An additional pass over the guarded tree, such as pytest's assertion rewriting.
Rewrite = Callable[[ast.Module, bytes], None]


def compile_guarded(
    source: bytes, path: str, rewrite: Rewrite | None
) -> tuple[CodeType, try_regions.RegionsByScope, str]:
    """Returns the code, its try regions, and a notice for the user if guards had to be left out."""
    tree = compile(source, path, "exec", ast.PyCF_ONLY_AST, dont_inherit=True)
    assert isinstance(tree, ast.Module)
    regions = try_regions.from_tree(tree)
    try:
        add_guards(tree, source)
        return _compile_with_guards(tree, source, path, rewrite), regions, ""
    except Exception as error:
        # The cause is a compiler limit, syntax that is too new for us, or a real error in the user's code.
        cause = f"{type(error).__name__}: {error}"
    plain = compile_plain(source, path, rewrite)
    with suppress(Exception), no_compiler_warnings(path):
        tree = ast.parse(source, path)
        add_guards(tree, source, only_in_functions=True)
        notice = (
            f"Only the functions of {path} have guards, so its other failures pause post-mortem ({cause})."
        )
        return _compile_with_guards(tree, source, path, rewrite), regions, notice
    return plain, regions, f"{path} has no guards, so its failures pause post-mortem ({cause})."


def _compile_with_guards(tree: ast.Module, source: bytes, path: str, rewrite: Rewrite | None) -> CodeType:
    code = compile_tree(tree, source, path, rewrite)
    return line_table.without_guards_lines(code) if line_table.IS_NEEDED else code


def compile_plain(source: bytes, path: str, rewrite: Rewrite | None) -> CodeType:
    with no_compiler_warnings(path):
        if rewrite is None:
            return compile(source, path, "exec", dont_inherit=True)
        return compile_tree(ast.parse(source, path), source, path, rewrite)


def compile_tree(tree: ast.Module, source: bytes, path: str, rewrite: Rewrite | None) -> CodeType:
    if rewrite:
        rewrite(tree, source)
    return compile(tree, path, "exec", dont_inherit=True)
