"""Gives test code its guards as it is imported."""

from __future__ import annotations

import functools
from contextlib import suppress
from importlib.machinery import SourceFileLoader
from types import CodeType

from _assertpoint.base.hints import Any
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.messaging.faults import contained
from _assertpoint.base.patching.planting import plain_compilers, statement_compilers
from _assertpoint.base.patching.wrapping import drop_our_frames
from _assertpoint.base.source import cache, sources, versions
from _assertpoint.base.unmocked import pristine
from _assertpoint.fate import notes
from _assertpoint.guards import application, compiling
from _assertpoint.guards.guard import bind


def guarded_code(path: str, rewrite: compiling.Rewrite | None = None, variant: str = "") -> CodeType:
    """`variant` names whatever the result of `rewrite` depends on."""

    def compile_source(source: bytes) -> tuple[CodeType, Any]:
        code, by_scope, notice = cache.derived(
            f"guarded {variant}", path, source, lambda: compiling.compile_guarded(source, path, rewrite)
        )
        if notice:
            channel.send({"type": "notice", "message": notice})
        return bind(code), by_scope

    source = pristine.read_bytes(path)
    code, notes.regions_by_file[path] = compile_source(source)
    versions.note_import(path, versions.Version(source, code), lambda edited: compile_source(edited)[0])
    plain_compilers[path] = functools.cache(lambda: compiling.compile_plain(source, path, rewrite))
    statement_compilers[path] = lambda tree: compiling.compile_tree(
        tree, versions.source_of(path), path, rewrite
    )
    return code


def _note_plain_import(path: str, *, is_transformed: bool) -> None:
    """Saves the imported source, because an edit must be compared with it after the file has changed."""
    with suppress(OSError):
        compiler = None if is_transformed else lambda source: compiling.compile_plain(source, path, None)
        versions.note_import(path, versions.Version(pristine.read_bytes(path)), compiler)


def _tell_of_import_hook(path: str, kind: type) -> None:
    message = f"{path} has no guards, so its failures pause post-mortem ({kind.__name__} imports it)."
    with contained:
        channel.send({"type": "notice", "message": message})


class _GetCode:
    """A descriptor, so that all other files are loaded without any of our frames on the stack."""

    def __init__(self, original: Any) -> None:
        self._original = original

    def __get__(self, loader: Any, kind: type | None = None) -> Any:
        path = getattr(loader, "path", None)
        if type(path) is str:
            # Subclasses transform the source in their own ways.
            if type(loader) is SourceFileLoader and sources.is_test(path):
                return lambda name: _load(path)
            if type(loader) is not SourceFileLoader and sources.is_test(path):
                _tell_of_import_hook(path, type(loader))
            if sources.is_user(path):
                application.listen()
                _note_plain_import(path, is_transformed=type(loader) is not SourceFileLoader)
        return self._original.__get__(loader, kind)


def _load(path: str) -> CodeType:
    try:
        return guarded_code(path)
    except BaseException as exception:
        drop_our_frames(exception)
        raise


def install() -> None:
    """Every finder of source files uses this loader, including the finders of editable installs."""
    SourceFileLoader.get_code = _GetCode(SourceFileLoader.get_code)  # type: ignore[method-assign, assignment]
