"""Imports the runtime isolated from the project, and gives `launch.py` the calls to make."""

from __future__ import annotations

import sys
from importlib import import_module
from types import ModuleType, TracebackType


class Driver:
    def __init__(self, launcher: dict[str, object]) -> None:
        self.result: object = None
        self._error: BaseException | None = None
        self._run = _import_root().main(launcher)

    def next(self) -> object:
        """Raises SystemExit at the end of the run."""
        error, self._error = self._error, None
        return self._run.send(self.result) if error is None else self._run.throw(error)

    def __enter__(self) -> None:
        self.result = None

    def __exit__(self, kind: object, error: BaseException | None, traceback: TracebackType | None) -> bool:
        self._error = error
        return True


def _import_root() -> ModuleType:
    own = sys.path[1:]
    # `PYTHONPATH` and the current folder come before the standard library, which begins with a zip file.
    standard = next((index for index, entry in enumerate(own) if entry.endswith(".zip")), 0)
    sys.path[:] = own[standard:]
    # Cache the runtime's bytecode, which is outside the project. Recompiling would slow down every run and
    # worker.
    dont_write_bytecode, sys.dont_write_bytecode = sys.dont_write_bytecode, False
    # Importing makes many objects and no garbage.
    try:
        with import_module("_assertpoint.base.unmocked.collector").resting():
            return import_module("_assertpoint.main.root")
    finally:
        sys.dont_write_bytecode = dont_write_bytecode
        sys.path[:] = own
