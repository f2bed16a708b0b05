"""Modules that lie in a zip file, as the standard library of an embedded Python does."""

from __future__ import annotations

import sys
from importlib.machinery import ModuleSpec
from types import CodeType

from _assertpoint.base.hints import Any
from _assertpoint.base.unmocked import pristine

_SEPARATOR: str = pristine.modules["os.path"].sep


def _importer_of(path: str) -> Any:
    # Whoever has imported from a zip file has this module.
    zipimport: Any = sys.modules.get("zipimport")
    if zipimport is None or f".zip{_SEPARATOR}" not in path + _SEPARATOR:
        return None
    try:
        return zipimport.zipimporter(path)
    except ImportError:
        return None


def read(path: str) -> bytes | None:
    """A file's content, wherever it lies. None if it is not to be had."""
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
    """None unless `spec_in` has found it."""
    code: CodeType | None = spec.loader.get_code(spec.name) if hasattr(spec.loader, "archive") else None
    return code
