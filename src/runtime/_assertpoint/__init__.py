"""The part of Assertpoint that runs inside Python processes. Standard library only."""

import builtins
import sys
from importlib.machinery import FileFinder, SourceFileLoader
from types import ModuleType

# Tests mock builtins too, and a function is bound to its builtins when it is defined.
_builtins = dict(vars(builtins))
# With `-X lazy_imports=all`, our imports would wait until the project's path and mocks are in place.
_builtins["__lazy_import__"] = _builtins["__import__"]


class _Loader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__builtins__"] = _builtins
        _claim(vars(module).get("__path__", []))
        super().exec_module(module)


def _claim(folders: list[str]) -> None:
    for folder in folders:
        sys.path_importer_cache[folder] = FileFinder(folder, (_Loader, [".py"]))


_claim(list(__path__))
