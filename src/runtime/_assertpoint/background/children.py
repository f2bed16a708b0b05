"""Starts the runtime in a child process, and resets the state that a forked child inherits."""

from __future__ import annotations

import os
import sys
import threading
from _thread import get_ident
from collections.abc import Callable
from functools import update_wrapper

from _assertpoint import protocol
from _assertpoint.background import handover, processes, tasks
from _assertpoint.base import settings
from _assertpoint.base.hints import TYPE_CHECKING, Any
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.patching.wrapping import Original, around, follow
from _assertpoint.base.source import sources
from _assertpoint.base.source.quiet import ignoring
from _assertpoint.base.tracking import forks
from _assertpoint.base.tracking import work as works
from _assertpoint.base.unmocked import pristine, unseen
from _assertpoint.debugger import entry
from _assertpoint.deciding import jobs, report

if TYPE_CHECKING:
    from typing import TypedDict

    class Inheritance(TypedDict):
        """What a new interpreter gets from its parent."""

        #: The module whose `start` function the new interpreter calls with this dictionary.
        entry: str
        #: The folder that contains the runtime.
        folder: str
        address: str
        #: The name of a pytest-xdist worker.
        name: str | None
        options: protocol.RuntimeOptions
        policy: protocol.Policy
        test_patterns: list[str]
        test_files: list[str]
        work: handover.PackedWork | None
        prints_utf8: bool


__tracebackhide__ = True

_WORKER = "_assertpoint.main.worker"

#: Python source that starts the runtime in a new interpreter, given `inheritance`.
BOOTSTRAP = """
import gc, sys
sys.path.insert(0, inheritance["folder"])
was_collecting = gc.isenabled()
gc.disable()  # Importing makes many objects and no garbage.
try:
    start = __import__(inheritance["entry"], fromlist=["start"]).start
finally:
    del sys.path[0]
    if was_collecting:
        gc.enable()
start(inheritance)
"""


def inheritance(entry: str, name: str | None = None) -> Inheritance:
    return {
        "entry": entry,
        "folder": sources.RUNTIME_FOLDER,
        "address": channel.address,
        "name": name,
        "options": {**settings.options, "tests": [], "exclude": []},
        "policy": settings.policy,
        "test_patterns": sources.test_patterns,
        "test_files": list(sources.test_files),
        "work": getattr(works.local, "starting", None),
        # The child prints to the adapter, unless a runner is capturing the output.
        "prints_utf8": sys.platform == "win32" and sys.stdout is sys.__stdout__,
    }


class _Bootstrap:
    def __reduce__(self) -> tuple[Any, ...]:
        return exec, (BOOTSTRAP, {"inheritance": inheritance(_WORKER)})


def install() -> None:
    follow("multiprocessing.spawn", lambda spawn: around(spawn, "get_preparation_data", _prepare))
    if hasattr(os, "register_at_fork"):
        follow("multiprocessing.util", lambda util: around(util, "spawnv_passfds", _preload))
        os.register_at_fork(before=forks.note_fork, after_in_child=_forget_parent)
        if sys.version_info >= (3, 12):
            os.fork = _QuietFork(os.fork)


def _prepare(original: Original, *args: Any, **kwargs: Any) -> dict[str, object]:
    """The child unpickles this before anything that would import test code."""
    return {**original(*args, **kwargs), "assertpoint": _Bootstrap()}


def _preload(original: Original, *args: Any, **kwargs: Any) -> Any:
    """Makes the fork server import the runtime once, so that its children do not have to."""
    folder = ascii(sources.RUNTIME_FOLDER)
    load = f"import sys; sys.path.insert(0, {folder}); import {_WORKER}; del sys.path[0]; "

    def loading(word: object) -> object:
        is_server = isinstance(word, str) and "from multiprocessing.forkserver import main" in word
        return f"{load}{word}" if is_server else word

    return original(*([*map(loading, each)] if type(each) is list else each for each in args), **kwargs)


class _QuietFork:
    """Python warns about a fork in a process with threads. Our threads and debugpy's must not count."""

    def __init__(self, fork: Callable[[], int]) -> None:
        self._fork = fork
        update_wrapper(self, fork)

    @property
    def __call__(self) -> Callable[[], int]:
        """A warning about the user's threads must name the caller's line, so then we add no frame."""
        return self._fork if threading.active_count() > 1 else self._quietly

    def _quietly(self) -> int:
        with ignoring(DeprecationWarning, module=__name__):
            return self._fork()


def _forget_parent() -> None:
    pristine.note_main_thread(get_ident())
    unseen.threads.clear()
    channel.forget_parent()
    channel.process_name = "Forked process"
    forks.note_inherited(sys._getframe(0).f_back)
    for module in (works, report, jobs, processes, tasks, entry):
        module.forget_parent()
