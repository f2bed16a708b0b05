"""Imports private copies of modules: never through the project's path, and never into `sys.modules`."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Sequence
from importlib.machinery import EXTENSION_SUFFIXES, ExtensionFileLoader, ModuleSpec, SourceFileLoader
from importlib.util import module_from_spec, resolve_name, spec_from_file_location
from types import CodeType, ModuleType

from _assertpoint.base.hints import Any
from _assertpoint.base.unmocked import archives, pristine
from _assertpoint.base.unmocked.locks import ReentrantLock

_path = pristine.modules["os.path"]
_real_import = pristine.builtin_names["__import__"]
_STANDARD_PATH = [
    # A folder or a zip file. A frozen module, such as `os`, may not know its file.
    _path.dirname(threading.__file__),
    *(entry for entry in sys.path if _path.basename(entry) in ("lib-dynload", "DLLs")),
    # Windows' embeddable Python keeps its extension modules next to the executable.
    *(entry for entry in sys.path if entry == sys.base_prefix and sys.platform == "win32"),
]


def _cached_by_python(name: str, path: str) -> CodeType:
    code = SourceFileLoader(name, path).get_code(name)
    assert code is not None
    return code


class Importer:
    """Shares the standard modules that are already imported, and keeps all other modules private."""

    def __init__(
        self, folders: Sequence[str] = (), code_of: Callable[[str, str], CodeType] = _cached_by_python
    ) -> None:
        #: The modules that this importer has loaded, and replacements for modules.
        self.modules: dict[str, Any] = {}
        self._folders, self._code_of = folders, code_of
        self.builtins = {
            **pristine.builtin_names,
            "__import__": self._import,
            "__lazy_import__": self._import,
        }
        self._lock = ReentrantLock()
        self._copied: set[str] = set()

    def module(self, name: str) -> Any:
        with self._lock:
            return self.modules[name] if name in self.modules else self._find(name)

    def copy_of(self, name: str) -> Any:
        """A private copy of a standard module, even if the process has already imported the module."""
        self._copied.add(name)
        return self.module(name)

    def _import(
        self, name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> Any:
        if level:
            name = resolve_name("." * level + name, globals["__package__"])
        module = self.module(name)
        for each in fromlist or ():
            if each not in vars(module) and self._locate(f"{name}.{each}", vars(module).get("__path__", ())):
                self.module(f"{name}.{each}")
        return module if fromlist else self.module(name.partition(".")[0])

    def _find(self, name: str) -> Any:
        package, top = name.rpartition(".")[0], name.partition(".")[0]
        parent = self.module(package) if package else None
        if name in self.modules:
            return self.modules[name]
        if name in sys.builtin_module_names:
            return _real_import(name)
        is_standard = top in sys.stdlib_module_names
        folders = (
            vars(parent).get("__path__", ()) if parent else _STANDARD_PATH if is_standard else self._folders
        )
        spec = self._locate(name, folders)
        shared = sys.modules.get(name)
        is_ours = top in self._copied or (not is_standard and self._locate(top, self._folders))
        if shared is not None and not is_ours and (not is_standard or _is_genuine(shared)):
            if package in self.modules:
                vars(parent).setdefault(name.rpartition(".")[2], shared)
            return shared
        if spec is None or not (is_standard or is_ours):
            raise ModuleNotFoundError(f"No module named {name!r}", name=name)
        return self._load(spec, vars(self._own_package(package)) if parent else {})

    def _own_package(self, name: str) -> Any:
        if name not in self.modules:
            self.modules[name] = copy = ModuleType(name)
            vars(copy).update(vars(sys.modules[name]))
        return self.modules[name]

    def _locate(self, name: str, folders: Sequence[str]) -> ModuleSpec | None:
        """Avoids `PathFinder`, whose hooks and caches belong to the project."""
        for folder in folders:
            if zipped := archives.spec_in(folder, name):
                return zipped
            stem = _path.join(folder, name.rpartition(".")[2])
            if _path.isfile(path := _path.join(stem, "__init__.py")):
                return spec_from_file_location(name, path, submodule_search_locations=[stem])
            for suffix in (".py", *EXTENSION_SUFFIXES):
                if _path.isfile(stem + suffix):
                    return spec_from_file_location(name, stem + suffix)
            if _path.isdir(stem):
                namespace = ModuleSpec(name, None)
                namespace.submodule_search_locations = [stem]
                return namespace
        return None

    def _load(self, spec: ModuleSpec, package: dict[str, Any]) -> ModuleType:
        # Register the module before it runs, for circular imports.
        last = spec.name.rpartition(".")[2]
        module = self.modules[spec.name] = package[last] = module_from_spec(spec)
        try:
            if isinstance(spec.loader, ExtensionFileLoader):
                spec.loader.exec_module(module)
            elif spec.origin:
                vars(module)["__builtins__"] = self.builtins
                exec(archives.code_of(spec) or self._code_of(spec.name, str(spec.origin)), vars(module))
        except BaseException:
            del self.modules[spec.name], package[last]
            raise
        return module


def _is_genuine(module: object) -> bool:
    if type(module) is not ModuleType:
        return False
    file = vars(module).get("__file__")
    is_frozen = getattr(vars(module).get("__spec__"), "origin", None) == "frozen"
    return file is None or is_frozen or str(file).startswith(tuple(_STANDARD_PATH))


_ours = Importer()
#: Imports a standard module late, when the project may have a module with the same name.
standard = _ours.module
own_copy = _ours.copy_of
