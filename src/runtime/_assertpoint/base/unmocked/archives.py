"""Reads modules from a zip file, such as the standard library of an embedded Python."""

from __future__ import annotations

import sys
from importlib.machinery import ModuleSpec
from types import CodeType

from _assertpoint.base.hints import Any
from _assertpoint.base.unmocked import pristine

_SEPARATOR: str = pristine.modules["os.path"].sep


def _importer_of(path: str) -> Any:
    # `zipimport` is already loaded if anything was imported from a zip file.
    zipimport: Any = sys.modules.get("zipimport")
    if zipimport is None or f".zip{_SEPARATOR}" not in path + _SEPARATOR:
        return None
    try:
        return zipimport.zipimporter(path)
    except ImportError:
        return None


def read(path: str) -> bytes | None:
    """The content of a file, on disk or in a zip file. None if the file cannot be read."""
    importer = _importer_of(path)
    try:
        return bytes(importer.get_data(path)) if importer else pristine.read_bytes(path)
    except (OSError, ValueError):
        return None


def spec_in(folder: str, name: str) -> ModuleSpec | None:
    importer = _importer_of(folder)
    spec: ModuleSpec | None = importer and importer.find_spec(name)
    return spec


def code_of(spec: Any) -> CodeType | None:
    """Returns None unless the spec came from `spec_in`."""
    code: CodeType | None = spec.loader.get_code(spec.name) if hasattr(spec.loader, "archive") else None
    return code
