"""Gives test code its guards as it is imported."""

from __future__ import annotations

import functools
import os
from importlib.machinery import SourceFileLoader
from types import CodeType

from _assertpoint.base import cache, pristine, sources
from _assertpoint.base.hints import Any
from _assertpoint.base.patching import drop_our_frames
from _assertpoint.base.planting import plain_compilers
from _assertpoint.fate import notes
from _assertpoint.guards import compiling
from _assertpoint.guards.guard import bind


def guarded_code(path: str, rewrite: compiling.Rewrite | None = None, variant: str = "") -> CodeType:
    """`variant` names whatever the result of `rewrite` depends on."""
    source = pristine.read_bytes(path)
    code, notes.outlines[path] = cache.derived(
        f"guarded {variant}", path, source, lambda: compiling.compile_guarded(source, path, rewrite)
    )
    plain_compilers[path] = functools.cache(
        lambda: compiling.compile_plain(pristine.read_bytes(path), path, rewrite)
    )
    return bind(code)


class _GetCode:
    """A descriptor, so that any other file is loaded with no frame of ours on the stack."""

    def __init__(self, original: Any) -> None:
        self._original = original

    def __get__(self, loader: Any, kind: type | None = None) -> Any:
        # Subclasses transform the source in their own ways.
        if type(loader) is SourceFileLoader and sources.is_test(path := os.fspath(loader.path)):
            return lambda name: _load(path)
        return self._original.__get__(loader, kind)


def _load(path: str) -> CodeType:
    try:
        return guarded_code(path)
    except BaseException as exception:
        drop_our_frames(exception)
        raise


def install() -> None:
    """Every finder of source files ends up in this loader, also those of editable installs."""
    SourceFileLoader.get_code = _GetCode(SourceFileLoader.get_code)  # type: ignore[method-assign, assignment]
