"""Copies of the modules that tests like to mock, taken before any test runs."""

from __future__ import annotations

import builtins
import importlib
import os
from types import ModuleType
from typing import Any


def _copy(name: str) -> Any:
    copy = ModuleType(name)
    vars(copy).update(vars(importlib.import_module(name)))
    return copy


modules: dict[str, Any] = {
    name: _copy(name) for name in ("_thread", "io", "json", "os", "select", "socket", "time")
}
modules["os.path"] = modules["os"].path = _copy("os.path")
modules["os"].environ = dict(os.environ)
modules["os"].getenv = modules["os"].environ.get
builtin_names: dict[str, Any] = dict(vars(builtins))


def read_bytes(path: str) -> bytes:
    with modules["io"].FileIO(path) as file:
        content: bytes = file.readall()
    return content
