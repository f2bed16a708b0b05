"""Finds test files, and converts between their paths and module names without importing anything."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator
from fnmatch import fnmatch
from importlib.util import find_spec

_NOT_SOURCE = ("__pycache__", "build", "dist", "node_modules")


def is_package(folder: str) -> bool:
    return os.path.isfile(os.path.join(folder, "__init__.py"))


def may_hold_tests(folder: str) -> bool:
    name = os.path.basename(folder)
    if is_package(folder):
        return True
    is_environment = any(os.path.exists(os.path.join(folder, mark)) for mark in ("pyvenv.cfg", "conda-meta"))
    is_plain_folder = os.path.isdir(folder) and not os.path.islink(folder)
    return name.isidentifier() and name not in _NOT_SOURCE and is_plain_folder and not is_environment


def matches(name: str, patterns: list[str]) -> bool:
    return name.endswith(".py") and any(fnmatch(name, pattern) for pattern in patterns)


def files_in(folder: str, patterns: list[str], enters: Callable[[str], bool]) -> Iterator[str]:
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if enters(os.path.join(parent, name)))
        yield from (os.path.join(parent, name) for name in sorted(names) if matches(name, patterns))


def bare_folders() -> list[str]:
    """Many projects keep tests in a folder without `__init__.py`, which unittest does not look into."""
    folders = (os.path.abspath(name) for name in ("tests", "test", "src"))
    return [folder for folder in folders if os.path.isdir(folder) and not is_package(folder)]


def importable_name(path: str) -> str:
    """Returns the file's module name, and adds a folder to `sys.path` if necessary."""
    stem = os.path.dirname(path) if os.path.basename(path) == "__init__.py" else path.removesuffix(".py")
    roots = (os.path.join(os.path.abspath(entry), "") for entry in sys.path)
    below = min((stem.removeprefix(root) for root in roots if stem.startswith(root)), key=len, default=".")
    if "." in below:
        root = os.path.dirname(stem)
        while is_package(root) and os.path.basename(root).isidentifier():
            root = os.path.dirname(root)
        sys.path.insert(0, root)
        below = os.path.relpath(stem, root)
    return below.replace(os.sep, ".")


def module_of(test: str) -> tuple[str, str] | None:
    """The name and file of the innermost module that a dotted name starts with."""
    parts = test.split(".")
    try:
        spec = find_spec(parts[0])
    except (ImportError, ValueError):
        return None
    if spec is None:
        return None
    for end in range(len(parts), 1, -1):
        for folder in spec.submodule_search_locations or ():
            stem = os.path.join(folder, *parts[1:end])
            for path in (os.path.join(stem, "__init__.py"), f"{stem}.py"):
                if os.path.isfile(path):
                    return ".".join(parts[:end]), path
    return (parts[0], spec.origin) if spec.origin and spec.origin.endswith(".py") else None
