"""Copies of standard modules for debugpy. They have no mocks, and debugpy's changes to them stay private."""

from __future__ import annotations

import codecs
import sys
from collections import ChainMap
from collections.abc import Iterator
from types import ModuleType
from typing import Any

from _assertpoint.base.unmocked import pristine
from _assertpoint.base.unmocked.isolation import Importer
from _assertpoint.base.unmocked.locks import Lock

# debugpy imports these for features that are never used here. They are slow, and they import `ssl`.
_UNUSED = ("xmlrpc", "xmlrpc.client", "xmlrpc.server", "http", "http.server")
_SETTINGS = {
    "PYDEVD_DISABLE_FILE_VALIDATION": "1",
    "PYDEVD_WARN_SLOW_RESOLVE_TIMEOUT": "3600",
    "PYDEVD_USE_CYTHON": "NO",
    "PYDEVD_USE_FRAME_EVAL": "NO",
    "PYDEVD_APPLY_PATCHING_TO_HIDE_PYDEVD_THREADS": "0",
    "GEVENT_SUPPORT": "False",
}


class _Unused(ModuleType):
    def __getattr__(self, name: str) -> Any:
        return self


def _shared(name: str) -> property:
    return property(lambda _: getattr(sys, name), lambda _, value: setattr(sys, name, value))


class _Sys(ModuleType):
    stdin, stdout, stderr = _shared("stdin"), _shared("stdout"), _shared("stderr")


def _copy(name: str, kind: type[ModuleType] = ModuleType, **changes: object) -> ModuleType:
    copy = kind(name)
    vars(copy).update(vars(pristine.modules[name]), **changes)
    return copy


def _extensions(folders: list[str], prefix: str) -> Iterator[tuple[None, str, bool]]:
    """Replaces `pkgutil.walk_packages`, which would look for more plugins in the project."""
    own = pristine.modules["os"]
    for file in sorted(own.listdir(own.path.join(folders[0], "types"))):
        if file.endswith(".py"):
            yield None, f"{prefix}types.{file.removesuffix('.py')}", False


def _codec_if_any(name: str) -> codecs.CodecInfo | None:
    """debugpy preloads some codecs, through an `__import__` that a test may have mocked."""
    try:
        return codecs.lookup(name)
    except Exception:
        return None


def install(importer: Importer) -> None:
    modules = importer.modules
    modules.update({name: _Unused(name) for name in (*_UNUSED, "pkgutil", "sysconfig")})
    # debugpy needs no library paths, because `sources` tells libraries from the user's code.
    vars(modules["sysconfig"]).update(get_path=lambda _: None)
    vars(modules["pkgutil"]).update(extend_path=lambda path, _: path, walk_packages=_extensions)
    modules.update({name: _copy(name) for name in ("io", "os.path", "time")}, socket=_copy("_socket"))
    modules["codecs"] = ModuleType("codecs")
    vars(modules["codecs"]).update(vars(codecs), lookup=_codec_if_any)
    environ = {**pristine.modules["os"].environ, **_SETTINGS}
    modules["os"] = _copy("os", environ=environ, getenv=environ.get, register_at_fork=lambda **_: None)
    modules["sys"] = _copy("sys", _Sys, modules=ChainMap(modules, sys.modules), path=list(sys.path))
    modules["_thread"] = _copy("_thread", allocate_lock=Lock, LockType=Lock)
    # `threading` then builds its own RLock from our locks. eventlet replaces every native RLock that it
    # finds.
    del modules["_thread"].RLock
    importer.copy_of("json")
    # The source of generated code exists only in the real `linecache.cache`.
    importer.copy_of("linecache").cache = getattr(sys.modules.get("linecache"), "cache", {})
