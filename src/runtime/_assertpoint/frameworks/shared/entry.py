"""Makes the process look as it does when the runner is started by itself."""

from __future__ import annotations

import builtins
import os
import sys
from collections.abc import Callable, Generator
from importlib.machinery import PathFinder
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from _assertpoint.base.source import sources

#: A runner's `run`. It yields each call that runs tests, gets its result, and returns the exit code.
Run = Generator[Callable[[], Any], Any, int]


def new_main(*command: str) -> ModuleType:
    """`command` is the equivalent command line, without `python`. Set `sys.argv` first."""
    module = sys.modules["__main__"] = ModuleType("__main__")
    vars(module)["__builtins__"] = builtins
    if spec := command[0] == "-m" and find_spec(f"{command[1]}.__main__"):
        vars(module).update(
            __spec__=spec, __file__=spec.origin, __package__=command[1], __loader__=spec.loader
        )
    # An auto-reloader starts its child process from `sys.orig_argv`.
    sys.orig_argv = [sys.orig_argv[0], *command, *sys.argv[1:]]
    # Python 3.13.0 would show the launcher's text as the source of any code that `eval` compiles.
    getattr(sys.modules.get("linecache"), "cache", {}).pop("<string>", None)
    return module


def is_of_project(folder: str) -> bool:
    return not sources.is_library(os.path.join(folder, "any.py"))


def lead_path_with(folder: str) -> None:
    """Puts the folder first on `sys.path`, and lets its modules shadow modules that only we have imported."""
    if not getattr(sys.flags, "safe_path", False):
        sys.path[0] = folder
    projects = [entry for entry in sys.path if is_of_project(entry)]
    names = list(sys.modules)
    # The modules after `_assertpoint` in `sys.modules` were imported by the runtime.
    for name in names[names.index("_assertpoint") + 1 :]:
        is_file = getattr(getattr(sys.modules.get(name), "__spec__", None), "has_location", False)
        if (
            is_file
            and name in sys.stdlib_module_names
            and getattr(PathFinder.find_spec(name, projects), "origin", None)
        ):
            for each in (each for each in names if each.partition(".")[0] == name):
                del sys.modules[each]
