"""Imports the bundled debugpy in the middle of a test, which may have mocked anything."""

from __future__ import annotations

import importlib
import sys
import threading
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import CodeType, ModuleType
from typing import Any

from _assertpoint.base import cache, pristine, sources

_PACKAGES = ("debugpy", "pydevd", "_pydev", "pydev_ipython", "pydevconsole")
_VENDORED = pristine.modules["os.path"].join(sources.DEBUGPY_FOLDER, "debugpy", "_vendored", "pydevd")
# debugpy imports these for features that are never used here. They are slow, and they import `ssl`,
# which would subclass a mocked `socket` for good.
_UNUSED = ("xmlrpc.client", "xmlrpc.server", "http.server")
_real_import = pristine.builtin_names["__import__"]

_modules: dict[str, ModuleType] = {}
# Copies for debugpy alone, which see no mock, and real threads where gevent has made greenlets of them.
_unpatched: dict[str, Any] = {}
_threading_before: dict[str, Any] = {}


class _Unused(ModuleType):
    def __getattr__(self, name: str) -> Any:
        return self


def _import(name: str, scope: Any = None, local: Any = None, fromlist: Any = (), level: int = 0) -> Any:
    if level == 0 and name in pristine.modules:
        return pristine.modules[name if fromlist else name.partition(".")[0]]
    if level == 0 and name in _unpatched:
        return _unpatched[name]
    if level == 0 and name in _UNUSED:
        return _Unused(name)
    if _modules and "pydevd" not in sys.modules:
        # `mock.patch.dict(sys.modules)` drops whatever was imported during the patch.
        sys.modules.update(_modules)
    return _real_import(name, scope, local, fromlist, level)


_builtins = {**pristine.builtin_names, "__import__": _import}


class _Loader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__builtins__"] = _builtins
        super().exec_module(module)

    def get_code(self, fullname: str) -> CodeType:
        # The extension's folder may be read-only, and compiling debugpy takes seconds.
        source = pristine.read_bytes(self.path)
        return cache.derived(
            "plain", self.path, source, lambda: compile(source, self.path, "exec", dont_inherit=True)
        )


class _Finder:
    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        if not name.startswith(_PACKAGES):
            return None
        spec = PathFinder.find_spec(name, path or [sources.DEBUGPY_FOLDER, _VENDORED])
        if spec is None or not spec.origin or not sources.is_ours(spec.origin):
            return None
        spec.loader = _Loader(name, spec.origin)
        return spec


def load() -> None:
    unload()
    _threading_before.update(enumerate=threading.enumerate, active_count=threading.active_count)
    sys.meta_path.insert(0, _Finder)
    # Only debugpy sees this copy. It would warn of frozen modules, on the test's stderr, and of slow reprs.
    quiet = {"PYDEVD_DISABLE_FILE_VALIDATION": "1", "PYDEVD_WARN_SLOW_RESOLVE_TIMEOUT": "3600"}
    pristine.modules["os"].environ.update(quiet)
    _load_copy("json")
    _load_copy("linecache")
    # Generated code has its source only there.
    _unpatched["linecache"].cache = importlib.import_module("linecache").cache
    if threading.get_ident is not pristine.modules["_thread"].get_ident:
        _copy_threading()
    hook = sys.breakpointhook
    importlib.import_module("debugpy._vendored.force_pydevd")
    sys.breakpointhook = hook
    _modules.update({name: each for name, each in list(sys.modules.items()) if name.startswith(_PACKAGES)})


def _load_copy(name: str) -> None:
    real = importlib.import_module(name)
    copy = _unpatched[name] = ModuleType(name)
    vars(copy).update(__file__=real.__file__, __package__=real.__package__)
    _Loader(name, str(real.__file__)).exec_module(copy)


def _copy_threading() -> None:
    _load_copy("threading")
    _load_copy("queue")
    # The copy takes the thread that imports it for the main thread.
    copy = _unpatched["threading"]
    copy._main_thread._ident = pristine.main_thread_id
    copy._active.clear()
    copy._active[pristine.main_thread_id] = copy._main_thread


def real_threading() -> Any:
    """The `threading` that debugpy sees."""
    return _unpatched.get("threading", threading)


def unload() -> None:
    """Makes room for a fresh copy: after a fork, or when the project has imported a debugpy of its own."""
    _modules.clear()
    _unpatched.clear()
    for name in [name for name in list(sys.modules) if name.startswith(_PACKAGES)]:
        del sys.modules[name]
    if _Finder in sys.meta_path:
        sys.meta_path.remove(_Finder)
    vars(threading).update(_threading_before)


def module(name: str) -> Any:
    return _modules[name]


def replace(name: str, value: object) -> None:
    """In every module of debugpy that has imported this name."""
    for each in _modules.values():
        if name in vars(each):
            vars(each)[name] = value


def debugger() -> Any:
    """pydevd's central object, or None until this process is attached."""
    return _modules["pydevd"].get_global_debugger() if _modules else None
