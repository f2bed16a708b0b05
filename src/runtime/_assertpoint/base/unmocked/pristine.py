"""Copies of the modules that tests like to mock, taken before any test runs."""

from __future__ import annotations

import builtins
import importlib
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FunctionType, ModuleType

from _assertpoint.base.hints import Any

_BINARY = getattr(os, "O_BINARY", 0)
_CHUNK = 1 << 18

main_thread_id = threading.main_thread().ident
builtin_names: dict[str, Any] = dict(vars(builtins))
_originals: list[tuple[dict[str, Any], dict[str, Any]]] = [(vars(builtins), builtin_names)]


def _copy(name: str) -> Any:
    names = vars(importlib.import_module(name))
    # What a runner puts into `sys`, such as its streams, is not a mock.
    if name != "sys":
        _originals.append((names, dict(names)))
    copy = ModuleType(name)
    # Rename the copy, because pyfakefs replaces every reference to a module whose name it knows.
    vars(copy).update(names, __name__=f"pristine {name}")
    return copy


def _copy_path_module() -> Any:
    """Copies `os.path`, and makes its functions call the pristine `os.stat`, `os.getcwd` and so on."""
    copies = {name: _copy(name) for name in ("genericpath", os.path.__name__)}
    for copy in copies.values():
        copy.os = modules["os"]
        for name, value in list(vars(copy).items()):
            if type(value) is FunctionType and value.__module__ in copies and not value.__closure__:
                function = FunctionType(
                    value.__code__, vars(copies[value.__module__]), name, value.__defaults__
                )
                function.__kwdefaults__ = value.__kwdefaults__
                setattr(copy, name, function)
    return copies[os.path.__name__]


modules: dict[str, Any] = {
    name: _copy(name) for name in ("_signal", "_socket", "marshal", "_thread", "io", "os", "sys", "time")
}
modules["os.path"] = modules["os"].path = _copy_path_module()
modules["os"].environ = dict(os.environ)
modules["os"].getenv = modules["os"].environ.get


def note_main_thread(ident: int) -> None:
    """In a forked child, the thread that has forked is the main one."""
    global main_thread_id
    main_thread_id = ident


def read_bytes(path: str, limit: int | None = None) -> bytes:
    """Reads through a file descriptor, because the methods of a file object can be patched."""
    own = modules["os"]
    descriptor = own.open(path, own.O_RDONLY | _BINARY)
    try:
        if limit is not None:
            return bytes(own.read(descriptor, limit))
        return b"".join(iter(lambda: own.read(descriptor, _CHUNK), b""))
    finally:
        own.close(descriptor)


def write_bytes(path: str, content: bytes) -> None:
    own = modules["os"]
    descriptor = own.open(path, own.O_WRONLY | own.O_CREAT | own.O_TRUNC | _BINARY, 0o600)
    try:
        rest = memoryview(content)
        while rest:
            rest = rest[own.write(descriptor, rest) :]
    finally:
        own.close(descriptor)


@contextmanager
def without_mocks() -> Iterator[None]:
    """Removes mocks for a moment. Only safe while no user code runs, as a mock may prevent real damage."""
    mocks = [
        (names, name, names[name], value)
        for names, original in _originals
        for name, value in original.items()
        if names.get(name, value) is not value
    ]
    for names, name, _, value in mocks:
        names[name] = value
    try:
        yield
    finally:
        for names, name, mock, _ in mocks:
            names[name] = mock
