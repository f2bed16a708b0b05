"""The rest of the standard library."""

from __future__ import annotations

from _assertpoint.libraries.facts import Fate, Library

LIBRARY = Library(
    boundaries={
        ("threading", "_bootstrap_inner"): lambda _: Fate.ENDS_THREAD,
        ("weakref", "__call__"): lambda _: Fate.HANDLED,
        ("concurrent.futures.thread", "run"): lambda _: Fate.ENDS_JOB,
    },
    transparent=(r"importlib\._bootstrap.*", "_frozen_importlib.*", "runpy"),
    endings=(("builtins", "KeyboardInterrupt"), ("builtins", "GeneratorExit"), ("bdb", "BdbQuit")),
)
