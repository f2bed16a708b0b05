"""Stands for `toolkit`, and imports it at its first use. Most workers never need it, and so start sooner."""

from __future__ import annotations

import gc
from importlib import import_module

from _assertpoint.hints import TYPE_CHECKING

is_loaded = False


def load() -> None:
    global is_loaded
    if is_loaded:
        return
    was_collecting = gc.isenabled()
    # A `__del__` that failed now would find the toolkit half imported.
    gc.disable()
    try:
        toolkit = import_module("_assertpoint.toolkit")
    finally:
        if was_collecting:
            gc.enable()
    globals().update({name: getattr(toolkit, name) for name in toolkit.__all__}, is_loaded=True)


if TYPE_CHECKING:
    from _assertpoint.toolkit import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        # Tools that patch every module ask each for `__path__` and the like.
        if not name.startswith("_"):
            load()
        if name not in globals():
            raise AttributeError(name)
        return globals()[name]
