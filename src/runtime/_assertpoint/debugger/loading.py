"""Imports the bundled debugpy in the middle of a test, isolated from the project's modules and mocks."""

from __future__ import annotations

import sys
from types import CodeType
from typing import Any

from _assertpoint.base.source import cache, sources
from _assertpoint.base.source.parsing import no_compiler_warnings
from _assertpoint.base.unmocked import pristine, unseen
from _assertpoint.base.unmocked.isolation import Importer
from _assertpoint.base.unmocked.locks import Lock
from _assertpoint.debugger import safe_variables, stand_ins, threads

_path = pristine.modules["os.path"]
_VENDORED = _path.join(sources.DEBUGPY_FOLDER, "debugpy", "_vendored", "pydevd")
_DISPATCH = (
    "_pydevd_sys_monitoring._pydevd_sys_monitoring"
    if sys.version_info >= (3, 12)
    else "_pydevd_bundle.pydevd_trace_dispatch_regular"
)
_getpid = pristine.modules["os"].getpid
_importers: list[Importer] = []
#: By pid, since a forked child does not have its parent's threads.
_loaded_ahead: dict[int, Importer] = {}


def _code_of(name: str, path: str) -> CodeType:
    # The extension's folder may be read-only, and compiling debugpy takes seconds.
    source = pristine.read_bytes(path)
    is_rewritten = safe_variables.is_needed_in(source)

    def compile_quietly() -> CodeType:
        with no_compiler_warnings(path):
            text = safe_variables.rewrite(source, path) if is_rewritten else source
            return compile(text, path, "exec", dont_inherit=True)

    return cache.derived("safe variables" if is_rewritten else "plain", path, source, compile_quietly)


def load() -> None:
    _importers[:] = [_loaded_ahead.pop(_getpid()) if _getpid() in _loaded_ahead else _import_debugpy()]


def load_ahead() -> None:
    """Loads debugpy on a thread that never ends, since debugpy takes that thread for the main thread."""
    loaded, never = Lock(), Lock()
    loaded.acquire()

    def run() -> None:
        try:
            _loaded_ahead[_getpid()] = _import_debugpy()
        finally:
            loaded.release()
        never.acquire()
        never.acquire()

    before = set(sys.modules)
    unseen.start(run)
    loaded.acquire()
    # Codecs and extension modules add themselves to `sys.modules`. A run without a spare would not have them
    # yet.
    for name in set(sys.modules) - before:
        del sys.modules[name]


def _import_debugpy() -> Importer:
    importer = Importer([_VENDORED], _code_of)
    importer.builtins.update(safe_variables.BUILTINS)
    stand_ins.install(importer)
    importer.modules["threading"] = threads.view_of(importer.copy_of("threading"))
    importer.copy_of("queue")
    # What `debugpy._vendored.force_pydevd` does, without its changes to the process.
    constants = importer.module("_pydevd_bundle.pydevd_constants")
    constants.MAXIMUM_VARIABLE_REPRESENTATION_SIZE = 2**32
    importer.module("pydevd")
    dispatch = importer.module(_DISPATCH)
    dispatch.threading = threads.with_tests_class(dispatch.threading)
    defaults = importer.module("_pydevd_bundle.pydevd_defaults").PydevdCustomization
    defaults.DEFAULT_PROTOCOL, defaults.DEBUG_MODE = constants.HTTP_JSON_PROTOCOL, "debugpy-dap"
    return importer


def unload() -> None:
    _importers.clear()


def module(name: str) -> Any:
    """Returns the module as debugpy sees it."""
    return _importers[0].module(name)


def replace(name: str, value: object) -> None:
    """Replaces the name in every module of debugpy that has imported it."""
    for key, each in list(_importers[0].modules.items()):
        if "pydev" in key and name in vars(each):
            vars(each)[name] = value


def debugger() -> Any:
    """pydevd's central object, or None until this process is attached."""
    return _importers[0].modules["pydevd"].get_global_debugger() if _importers else None
