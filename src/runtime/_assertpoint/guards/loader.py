"""Compiles test code with guards as it is imported."""

from __future__ import annotations

import ast
import warnings
from collections.abc import Callable
from importlib.machinery import SourceFileLoader
from types import CodeType

from _assertpoint import cache, pristine, sources
from _assertpoint.fate import outline
from _assertpoint.guards.guard import bind
from _assertpoint.guards.rewrite import add_guards
from _assertpoint.patching import Original, around

#: A further pass over the guarded tree, such as pytest's assertion rewriting.
Rewrite = Callable[[ast.Module, bytes], None]


def guarded_code(path: str, rewrite: Rewrite | None = None, variant: str = "") -> CodeType:
    """`variant` names whatever the result of `rewrite` depends on."""
    source = pristine.read_bytes(path)

    def finish(tree: ast.Module) -> CodeType:
        if rewrite:
            rewrite(tree, source)
        return compile(tree, path, "exec", dont_inherit=True)

    def derive() -> tuple[CodeType, outline.Outline]:
        tree = compile(source, path, "exec", ast.PyCF_ONLY_AST, dont_inherit=True)
        assert isinstance(tree, ast.Module)
        regions = outline.from_tree(tree)
        try:
            add_guards(tree, source)
            return finish(tree), regions
        except (SyntaxError, RecursionError):
            # Either the guards went past a limit of the compiler, or the user is due their own error.
            pass
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return finish(ast.parse(source, path)), regions

    code, regions = cache.derived(f"guarded {variant}", path, source, derive)
    outline.remember(path, regions)
    return bind(code)


def install() -> None:
    """Every finder of source files ends up in this loader, also those of editable installs."""

    def get_code(original: Original, loader: SourceFileLoader, name: str) -> CodeType | None:
        # Subclasses transform the source in their own ways.
        if type(loader) is SourceFileLoader and sources.is_test(loader.path):
            return guarded_code(loader.path)
        code: CodeType | None = original(loader, name)
        return code

    around(SourceFileLoader, "get_code", get_code)
