"""The rest of the standard library."""

from __future__ import annotations

from types import FrameType

from _assertpoint.base.tracking import work as works
from _assertpoint.libraries.facts import (
    Fate,
    Library,
    Route,
)


def _worker(frame: FrameType) -> Fate | Route:
    """A pool's worker also runs the pool's initializer, which is not a job."""
    return Fate.ENDS_JOB if works.current().job else Route(None)


LIBRARY = Library(
    boundaries={
        ("threading", "_bootstrap_inner"): lambda _: Fate.ENDS_THREAD,
        ("weakref", "__call__"): lambda _: Fate.HANDLED,
        ("concurrent.futures.thread", "run"): lambda _: Fate.ENDS_JOB,
        ("concurrent.futures.process", "_process_worker"): _worker,
        ("multiprocessing.pool", "worker"): _worker,
        ("multiprocessing.process", "_bootstrap"): lambda _: Fate.ENDS_JOB,
    },
    transparent=(r"importlib\._bootstrap.*", "_frozen_importlib.*", "runpy"),
    passing_natives=(
        *("builtins", "functools", "_functools", "itertools", "operator", "_operator", "_contextvars"),
        *("collections", "_collections", "_heapq", "_bisect", "re", "_json", "math"),
    ),
    endings=(("builtins", "KeyboardInterrupt"), ("builtins", "GeneratorExit"), ("bdb", "BdbQuit")),
    bytecode_readers=(r"dis\.\w+", "get_instructions", "Bytecode"),
)
