"""Gives test code its guards as it is imported."""

from __future__ import annotations

from importlib.machinery import SourceFileLoader
from types import CodeType

from _assertpoint.base import cache, pristine, sources
from _assertpoint.base.patching import Original, around
from _assertpoint.fate import notes
from _assertpoint.guards import compiling
from _assertpoint.guards.guard import bind


def guarded_code(path: str, rewrite: compiling.Rewrite | None = None, variant: str = "") -> CodeType:
    """`variant` names whatever the result of `rewrite` depends on."""
    source = pristine.read_bytes(path)
    code, notes.outlines[path] = cache.derived(
        f"guarded {variant}", path, source, lambda: compiling.compile_guarded(source, path, rewrite)
    )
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
