"""Delays importing some modules until one of them is used."""

from __future__ import annotations

import sys
from importlib import import_module
from types import ModuleType

from _assertpoint.base.unmocked import collector
from _assertpoint.base.unmocked.locks import ReentrantLock

_lock = ReentrantLock()
_waiting: list[str] = []
_loaded: dict[str, ModuleType] = {}


class _StandIn:
    """Unlike `importlib`'s lazy module before Python 3.12, this never shows a thread a half-loaded module."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> object:
        # Tools that patch every module ask its members for `__module__` and the like.
        if attribute.startswith("_"):
            raise AttributeError(attribute)
        if self._name not in _loaded:
            _load()
        return getattr(_loaded[self._name], attribute)


def defer(*names: str) -> None:
    for name in names:
        if name not in sys.modules:
            package, _, module = name.rpartition(".")
            setattr(import_module(package), module, _StandIn(name))
            _waiting.append(name)


def _load() -> None:
    # Pause the collector: a `__del__` that raised now would find the modules half imported.
    with _lock, collector.resting():
        _loaded.update({name: import_module(name) for name in _waiting})
