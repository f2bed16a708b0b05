"""Works out all that one file's edit takes. Nothing changes until all of it is known to be sound."""

from __future__ import annotations

import ast
import sys
from collections.abc import Callable
from functools import partial
from types import CodeType, FunctionType
from typing import Any

from _assertpoint.base.source import versions
from _assertpoint.base.source.versions import Key, Version
from _assertpoint.base.tracking import lasting
from _assertpoint.edits import (
    additions,
    codes,
    cycles,
    history,
    import_time,
    lines,
    pairing,
    signatures,
    structure,
)
from _assertpoint.edits.looks import Looks
from _assertpoint.edits.readers import Readers
from _assertpoint.edits.refusal import RefusalError, UnreadableError
from _assertpoint.edits.trees import METHOD_DECORATORS, Function, Tree, function_of, last_name, shape
from _assertpoint.fate import notes
from _assertpoint.libraries import known


class Plan:
    """Its steps are `compare`, `add`, `swap` and `commit`. All plans take each step together."""

    def __init__(self, path: str, source: bytes, users: codes.Users) -> None:
        self.path, self._file, self._users = path, versions.loaded[path], users
        self._changes: list[Callable[[], object]] = []
        #: Sentences on what keeps a trace of the old code.
        self.notes: list[str] = []
        #: Sentences on why a new Python might give another result.
        self.doubts: list[str] = []
        self.version = self._compile(source)
        self.old, self.new = Tree.of(self._file.current), Tree.of(self.version)
        self._codes = {key: code for code, key in self.version.keys.items()}
        #: The functions whose own statements or signatures differ.
        self.changed: dict[Key, Function] = dict(self._find_changed())
        #: By the id of the globals.
        self.spaces: dict[int, additions.Namespace] = {}
        self._has_added = False

    def _compile(self, source: bytes) -> Version:
        compiler, current = self._file.compiler, self._file.current
        if compiler is None:
            raise RefusalError(1, "An import hook has transformed this module.")
        try:
            version = Version(source, code := compiler(source))
        except SyntaxError as error:
            raise UnreadableError(error.lineno or 1, f"There is a syntax error: {error.msg}.") from None
        except ValueError as error:
            raise UnreadableError(1, f"It cannot be read as Python: {error}.") from None
        version.keys = codes.keys_of(code)
        try:
            current.keys = current.keys or codes.keys_of(current.code or compiler(current.source))
        except (SyntaxError, ValueError):
            raise RefusalError(1, "Its import has failed.") from None
        return version

    def _find_changed(self) -> list[tuple[Key, Function]]:
        changed = []
        for code, key in self._file.current.keys.items():
            old, new = function_of(self.old, code), function_of(self.new, self._codes.get(key))
            if old and new and self.old.text_of(old) != self.new.text_of(new) and shape(old) != shape(new):
                changed.append((key, new))
                self._check_reading(old, new)
        return changed

    def _check_reading(self, old: Function, new: Function) -> None:
        """Whoever has read the function need not have kept it."""
        if known.bytecode_readers.search(" ".join(map(ast.unparse, new.decorator_list))):
            raise RefusalError(new.lineno, f"`{new.name}` has been compiled by its decorator.")
        is_decorated = any(last_name(each) not in METHOD_DECORATORS for each in new.decorator_list)
        if structure.has_new_docstring(old, new) and is_decorated:
            self.doubts.append(f"The decorator of `{new.name}` may have read its old docstring.")
        if signatures.differ(old, new) and (is_decorated or new not in self.new.outside_functions()):
            self.doubts.append(f"The old signature of `{new.name}` may have been read.")

    @property
    def changes_meaning(self) -> bool:
        """False if only comments and layout differ."""
        return bool(self.changed) or any(self._found)

    def is_changed(self, code: CodeType) -> bool:
        return code.co_filename == self.path and history.key_of(code) in self.changed

    def compare(
        self, going_on: list[CodeType], *, failing_line: int | None, is_importing: bool, is_restart: bool
    ) -> None:
        """`going_on` is the code of the paused frames. The module's own may be paused at `failing_line`."""
        self._going_on, self._is_restart = going_on, is_restart
        first = Tree.of(self._file.earlier[0]) if self._file.earlier else self.old
        self._found = structure.Comparison(self.old, self.new, first, failing_line).found
        self.doubts += self._found.doubts
        if lasting.is_watched(self.path):
            history.check(self.path, self.changed, going_on)
        else:
            edited = [*self.changed.values(), *(node for _, node in self._found.functions)]
            import_time.check(self.new, edited, is_importing=is_importing, is_restart=is_restart)

    def add(self, looks: Looks, foresee: additions.Foresee) -> None:
        """A plan that imports from this module has this one go first."""
        if self._has_added:
            return
        self._has_added = True
        for names in self._namespaces():
            readers = Readers(names, looks, self.doubts, self._going_on)
            space = self.spaces[id(names)] = additions.Namespace(names, self._changes, readers)
            space.apply(self._found, self.version, self.new, foresee)

    def swap(self, saved: dict[str, bytes]) -> None:
        # Once more, since a new import has run code.
        self.doubts += history.check(self.path, self.changed, self._going_on)
        for statement in self._found.imports:
            if any(cycles.leads_back(statement, names, saved) for names in self._namespaces()):
                raise RefusalError(statement.lineno, "The new import is circular.")
        for function in self._users.functions:
            if id(function.__globals__) in self.spaces and function.__code__ not in versions.stand_ins:
                self._swap(function, self.spaces[id(function.__globals__)])
        self._note_traces()

    def _namespaces(self) -> list[dict[str, Any]]:
        """A file can have been imported under several names. A generated wrapper only borrows its name."""
        modules = [vars(each) for each in list(sys.modules.values()) if type(each) is type(sys)]
        spaces = (*modules, *(function.__globals__ for function in self._users.functions))
        return list({id(space): space for space in spaces if space.get("__file__") == self.path}.values())

    def _swap(self, function: FunctionType, space: additions.Namespace) -> None:
        code = function.__code__
        version = versions.earlier_version_of(code) or self._file.current
        key = version.keys.get(code)
        if key is None:
            if node := next((each for each in self.changed.values() if each.name == code.co_name), None):
                raise RefusalError(node.lineno, f"Something has rewritten the bytecode of `{node.name}`.")
            return
        if key not in self._codes and space.removes(key):
            return
        new_code = pairing.check(code, self._codes.get(key), version, self.version)
        attributes: dict[str, Any] = {"__code__": new_code}
        if key in self.changed or version is not self._file.current:
            old, new = function_of(Tree.of(version), code), function_of(self.new, new_code)
            if old and new and structure.has_new_docstring(old, new):
                attributes["__doc__"] = FunctionType(new_code, {}, closure=function.__closure__).__doc__
            if old and new and signatures.differ(old, new):
                attributes.update(space.signature(function, old, new, new_code, self.new))
        self._changes += (partial(setattr, function, name, value) for name, value in attributes.items())

    def _note_traces(self) -> None:
        if {key[-1][0] for key in self.changed} & {"__init__", "__new__", "__post_init__"}:
            self.notes.append("Objects that the old constructor has made stay as they are.")
        for code in filter(self.is_changed, self._users.suspended):
            decorators = self.changed[history.key_of(code) or ()].decorator_list
            # A restart ends the test's own fixtures.
            if not (self._is_restart and any("fixture" in last_name(each) for each in decorators)):
                self.doubts.append(f"A call of `{code.co_name}` that has begun goes on with the old code.")

    def commit(self) -> None:
        file = self._file
        versions.announce(self._codes[()])
        for change in self._changes:
            change()
        moved = lines.moved(self.old.lines, self.new.lines)
        for version in file.earlier:
            version.lines = {line: moved.get(now, now) for line, now in version.lines.items()}
        file.current.lines = moved
        file.earlier.append(file.current)
        file.current = self.version
        versions.applied[self.path] = self.version.source
        versions.changed.update(self._codes[key] for key in self.changed)
        notes.regions_by_file.pop(self.path, None)
        getattr(sys.modules.get("linecache"), "cache", {}).pop(self.path, None)
