"""Tells test code, the rest of the user's code, libraries and our own files apart."""

from __future__ import annotations

import re
import sys
from fnmatch import fnmatch
from functools import cache

from _assertpoint.base import settings
from _assertpoint.base.unmocked import pristine

_path = pristine.modules["os.path"]
_SEPARATOR: str = _path.sep

RUNTIME_FOLDER: str = _path.dirname(sys.modules["_assertpoint"].__path__[0])
DEBUGPY_FOLDER: str = _path.join(_path.dirname(RUNTIME_FOLDER), "debugpy")
#: Bytecode in a zip file names the folder in which it was compiled, or no folder.
_COMPILED_IN: str = _path.normcase(fnmatch.__code__.co_filename.removesuffix("fnmatch.py"))
_LIES_IN: str = _path.normcase(_path.dirname(fnmatch.__globals__["__file__"])) + _SEPARATOR

_TEST_FOLDERS = {"tests", "test"}

#: Folders with copies of libraries. Each path ends with a separator.
library_folders: list[str] = []
#: Patterns for the names of test files, from the framework's configuration.
test_patterns: list[str] = ["test_*.py", "*_test.py", "conftest.py"]
#: Files that hold tests whatever they are called and wherever they are.
test_files: set[str] = set()
_their_names: set[str] = set()


def add_test_file(path: str) -> None:
    test_files.add(canonical(path))
    _their_names.update((_name_of(path), _name_of(canonical(path))))
    is_user.cache_clear()


def _is_listed(path: str) -> bool:
    """Compares the name first, since this runs for every imported module and resolving symlinks is slow."""
    return _name_of(path) in _their_names and canonical(path) in test_files


def _name_of(path: str) -> str:
    return str(_path.basename(path).lower())


@cache
def canonical(path: str) -> str:
    real: str = _path.normcase(_path.realpath(path))
    return fold_case(real) if sys.platform == "darwin" else real


def fold_case(path: str) -> str:
    """macOS ignores case on most volumes, which `normcase` does not know."""
    folded = path.lower()
    try:
        return folded if not _path.exists(path) or _path.samefile(path, folded) else path
    except OSError:
        return path


def is_ours(path: str) -> bool:
    return path.startswith((RUNTIME_FOLDER + _SEPARATOR, DEBUGPY_FOLDER + _SEPARATOR))


def is_standard(path: str) -> bool:
    if path.startswith("<frozen "):
        return True
    return _is_in_standard_folder(path) and not _is_installed(path) and not is_test(path)


def _is_in_standard_folder(path: str) -> bool:
    if not _COMPILED_IN and path.partition(_SEPARATOR)[0].removesuffix(".py") in sys.stdlib_module_names:
        return True
    return bool(_path.normcase(path).startswith((_LIES_IN, _COMPILED_IN or _LIES_IN)))


def _is_installed(path: str) -> bool:
    return "site-packages" in path or "dist-packages" in path


@cache
def is_library(path: str) -> bool:
    return (
        path.startswith("<")
        # Cython names its sources relative to the folder of their build.
        or (path.endswith((".pyx", ".pxi", ".pxd")) and not _path.isfile(path))
        or _is_installed(path)
        or _is_in_standard_folder(path)
        or is_ours(path)
        or path.startswith(tuple(library_folders))
        or (sys.prefix != sys.base_prefix and _path.dirname(path) == _path.dirname(sys.executable))
    )


@cache
def is_user(path: str) -> bool:
    return not is_library(path) or _is_listed(path)


def is_test(path: str) -> bool:
    """Whether the file is test code, which gets guards."""
    if _is_listed(path):
        return True
    portable = path.replace(_SEPARATOR, "/")
    if any(re.match(pattern, portable) for pattern in settings.options.get("instrument", ())):
        return not is_ours(path)
    return not is_library(path) and (_is_in_test_folder(path) or _is_named_like(path, *test_patterns))


@cache
def _is_named_like(path: str, *patterns: str) -> bool:
    return any(fnmatch(_path.basename(path), each) for each in patterns)


@cache
def _is_in_test_folder(path: str) -> bool:
    """Test folders also hold helpers and mixins. Folders above the project do not count."""
    project = canonical(settings.options.get("cwd", "")) + _SEPARATOR
    inside = canonical(path)
    return inside.startswith(project) and not _TEST_FOLDERS.isdisjoint(
        inside[len(project) :].split(_SEPARATOR)
    )


def is_in_project(path: str) -> bool:
    """False for a module that a test writes to a temporary folder. A change there is not the user's edit."""
    return not canonical(path).startswith(_temporary_folder()) or canonical(path).startswith(
        canonical(settings.options["root"]) + _SEPARATOR
    )


@cache
def _temporary_folder() -> str:
    return canonical(settings.options["temporaryFolder"]) + _SEPARATOR
