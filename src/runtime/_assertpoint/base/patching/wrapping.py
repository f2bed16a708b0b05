"""Wraps functions of other modules, once those modules are imported."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from functools import wraps
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType

from _assertpoint.base.hints import Any
from _assertpoint.base.inspecting.frames import is_our_frame
from _assertpoint.base.messaging.faults import contained
from _assertpoint.base.patching import fitting
from _assertpoint.base.source import sources

__tracebackhide__ = True

Original = Callable[..., Any]


def around(owner: object, name: str, replacement: Callable[..., Any]) -> None:
    """Makes `owner.name(...)` call `replacement(original, ...)`. Unlike `hooks`, this adds frames."""
    original = getattr(owner, name)

    @wraps(original, updated=())
    def wrapper(*args: Any, **kwargs: Any) -> Any:
        try:
            return replacement(original, *args, **kwargs)
        except BaseException as exception:
            drop_our_frames(exception)
            raise
        finally:
            del args, kwargs

    setattr(owner, name, wrapper)
    fitting.note_undoing(lambda: setattr(owner, name, original))


def drop_our_frames(exception: BaseException) -> None:
    """From Python 3.11 on, a bare `raise` continues with the traceback that this function sets."""
    traceback = exception.__traceback__
    while traceback and is_our_frame(traceback.tb_frame):
        traceback = traceback.tb_next
    BaseException.with_traceback(exception, traceback)


def _is_namesake(name: str, path: str | None) -> bool:
    """Whether this is a project module that has the name of a standard module."""
    return name.partition(".")[0] in sys.stdlib_module_names and path is not None and sources.is_user(path)


class _ImportWatcher:
    def __init__(self) -> None:
        self.callbacks: dict[str, Callable[[Any], None]] = {}

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        callback = self.callbacks.get(name)
        spec = PathFinder.find_spec(name, path) if callback else None
        if callback is None or spec is None or spec.loader is None or _is_namesake(name, spec.origin):
            return None
        loader = spec.loader

        def execute(original: Original, module: ModuleType) -> None:
            del loader.exec_module
            original(module)
            with contained:
                callback(module)

        around(loader, "exec_module", execute)
        return spec


_watcher = _ImportWatcher()


def after_import(name: str, callback: Callable[[Any], None]) -> None:
    """Calls `callback` once the module is imported.

    Importing it just to patch it would slow down every run.
    """
    if name in sys.modules:
        if not _is_namesake(name, getattr(sys.modules[name], "__file__", None)):
            with contained:
                callback(sys.modules[name])
        return
    if not _watcher.callbacks:
        sys.meta_path.insert(0, _watcher)
    _watcher.callbacks[name] = callback


def follow(name: str, patch: Callable[[Any], None]) -> None:
    """Patches a standard module once it is imported. If any patch fails, all are undone."""

    def attempt(module: ModuleType) -> None:
        with fitting.AllOrNothing(name):
            patch(module)

    after_import(name, attempt)
