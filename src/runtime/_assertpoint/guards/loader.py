"""Gives test code its guards as it is imported."""

from __future__ import annotations

from importlib.machinery import SourceFileLoader
from types import CodeType

from _assertpoint import cache, late, pristine, sources
from _assertpoint.guards import notes
from _assertpoint.guards.guard import bind
from _assertpoint.hints import TYPE_CHECKING
from _assertpoint.patching import Original, around

if TYPE_CHECKING:
    from _assertpoint.guards.compiling import Rewrite


def guarded_code(path: str, rewrite: Rewrite | None = None, variant: str = "") -> CodeType:
    """`variant` names whatever the result of `rewrite` depends on."""
    source = pristine.read_bytes(path)
    code, notes.outlines[path] = cache.derived(
        f"guarded {variant}", path, source, lambda: late.compile_guarded(source, path, rewrite)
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
