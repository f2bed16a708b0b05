"""Works out all that one file's edit takes. Nothing changes until all of it is known to be sound."""

from __future__ import annotations

import ast
import sys
from collections.abc import Callable
from functools import partial
from types import CodeType, FunctionType
from typing import Any

from _assertpoint.base.source import sources, versions
from _assertpoint.base.source.versions import Key, Version
from _assertpoint.base.unmocked import isolation
from _assertpoint.edits import additions, codes, import_time, signatures, structure
from _assertpoint.edits.refusal import RefusalError, UnreadableError
from _assertpoint.edits.trees import FUNCTIONS, Function, Tree, last_name, shape
from _assertpoint.fate import notes
from _assertpoint.libraries import known

_KINDS = 0x20 | 0x80 | 0x200  # generator, coroutine, asynchronous generator
_SHARED_SET_UP = ("setUpClass", "setUpModule", "setup_class", "setup_module", "setUpTestData")


class Plan:
    def __init__(self, path: str, source: bytes, users: codes.Users) -> None:
        self.path, self._file, self._users = path, versions.loaded[path], users
        self._changes: list[Callable[[], object]] = []
        #: Sentences on what keeps a trace of the old code.
        self.notes: list[str] = []
        self.version = self._compile(source)
        self.old, self.new = Tree(self._file.current.source), Tree(source)
        self._codes = {key: code for code, key in self.version.keys.items()}
        #: The functions whose own statements or signatures differ.
        self.changed: dict[Key, Function] = dict(self._find_changed())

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
        current.keys = current.keys or codes.keys_of(current.code or compiler(current.source))
        return version

    def _find_changed(self) -> list[tuple[Key, Function]]:
        changed = []
        for code, key in self._file.current.keys.items():
            old, new = _function_of(self.old, code), _function_of(self.new, self._codes.get(key))
            if old and new and self.old.text_of(old) != self.new.text_of(new) and shape(old) != shape(new):
                changed.append((key, new))
        return changed

    def code_after(self, code: CodeType) -> CodeType | None:
        version = versions.earlier_version_of(code) or self._file.current
        return self._codes.get(version.keys[code]) if code in version.keys else None

    def prepare(self, *, failing_line: int | None, is_importing: bool, is_restart: bool) -> None:
        """`failing_line` is that of the module's own code, if it is paused there."""
        first = Tree(self._file.earlier[0].source) if self._file.earlier else self.old
        found = structure.Comparison(self.old, self.new, first, failing_line).found
        edited = [*self.changed.values(), *(node for _, node in found.functions)]
        ran = import_time.functions_run_by(self.new) if edited and not is_importing else set()
        for node in edited:
            self._check_function(node, has_run=node in ran, is_restart=is_restart)
        spaces = {id(space): additions.Namespace(space, self._changes) for space in self._namespaces()}
        for space in spaces.values():
            space.apply(found, self.version, self.new)
        for function in self._users.functions:
            if id(function.__globals__) in spaces and function.__code__ not in versions.stand_ins:
                self._swap(function, spaces[id(function.__globals__)])
        self._note_traces()

    def _namespaces(self) -> list[dict[str, Any]]:
        """A file can have been imported under several names. A generated wrapper only borrows its name."""
        modules = [vars(each) for each in list(sys.modules.values()) if type(each) is type(sys)]
        spaces = (*modules, *(function.__globals__ for function in self._users.functions))
        return [space for space in spaces if space.get("__file__") == self.path]

    def _check_function(self, node: Function, *, has_run: bool, is_restart: bool) -> None:
        decorators = " ".join(map(ast.unparse, node.decorator_list))
        if has_run:
            raise RefusalError(node.lineno, f"`{node.name}` ran on import, and what it made then would stay.")
        if known.bytecode_readers.search(decorators):
            raise RefusalError(node.lineno, f"`{node.name}` has been compiled by its decorator.")
        if is_restart and (
            node.name in _SHARED_SET_UP or ("fixture" in decorators and "scope" in decorators)
        ):
            raise RefusalError(node.lineno, f"`{node.name}` has set up what many tests share.")

    def _swap(self, function: FunctionType, space: additions.Namespace) -> None:
        code = function.__code__
        version = versions.earlier_version_of(code) or self._file.current
        key = version.keys.get(code)
        if key is None:
            if node := next((each for each in self.changed.values() if each.name == code.co_name), None):
                raise RefusalError(node.lineno, f"Something has rewritten the bytecode of `{node.name}`.")
            return
        new_code = self._codes.get(key)
        if new_code is None and space.removes(key):
            return
        line = new_code.co_firstlineno if new_code else 1
        if new_code is None or (
            len(key) > 1 and codes.namesakes(key, version.keys) != codes.namesakes(key, self.version.keys)
        ):
            raise RefusalError(
                line, f"`{code.co_name}` is still in use, and was removed, renamed or repeated."
            )
        if new_code.co_freevars != code.co_freevars:
            names = ", ".join(sorted(set(new_code.co_freevars) ^ set(code.co_freevars))).replace(
                "__class__", "super()"
            )
            raise RefusalError(line, f"`{code.co_name}` takes other variables from around it: {names}.")
        if (new_code.co_flags ^ code.co_flags) & _KINDS:
            raise RefusalError(
                line, f"`{code.co_name}` has become, or is no longer, a generator or coroutine."
            )
        attributes = {"__code__": new_code}
        if key in self.changed or version is not self._file.current:
            attributes.update(
                self._attributes(
                    function,
                    self.old if version is self._file.current else Tree(version.source),
                    new_code,
                    space,
                )
            )
        self._changes += (partial(setattr, function, name, value) for name, value in attributes.items())

    def _attributes(
        self, function: FunctionType, tree: Tree, code: CodeType, space: additions.Namespace
    ) -> dict[str, Any]:
        old, new = _function_of(tree, function.__code__), _function_of(self.new, code)
        if old is None or new is None:
            return {}
        docstring = ast.get_docstring(new, clean=False)
        attributes = (
            {}
            if docstring == ast.get_docstring(old, clean=False)
            else {"__doc__": FunctionType(code, {}, closure=function.__closure__).__doc__}
        )
        if shape(old.args) == shape(new.args) and shape([old.returns]) == shape([new.returns]):
            return attributes
        has_new_parameters = signatures.parameters_of(old) != signatures.parameters_of(new)
        is_collected = sources.is_test(self.path) and (
            new.name.startswith("test") or any("fixture" in last_name(each) for each in new.decorator_list)
        )
        if is_collected or (
            has_new_parameters and (new.decorator_list or "<locals>" in function.__qualname__)
        ):
            raise RefusalError(
                new.lineno, f"The signature of `{new.name}` changed, and it has been read already."
            )
        return {**attributes, **space.signature(function, old, new, code, self.new)}

    def _note_traces(self) -> None:
        names = {key[-1][0] for key in self.changed}
        if not names:
            return
        caching = (
            node.name
            for node in self.new.scopes.values()
            if any("cache" in last_name(each) for each in node.decorator_list)
        )
        if cached := ", ".join(f"`{name}`" for name in caching):
            self.notes.append(f"The cached results of {cached} stay.")
        if names & {"__init__", "__new__", "__post_init__"}:
            self.notes.append("Objects that the old constructor has made stay as they are.")
        keys = self._file.current.keys
        if waiting := sorted(
            {code.co_name for code in self._users.suspended if keys.get(code) in self.changed}
        ):
            self.notes.append(f"A call of `{waiting[0]}` that has begun goes on with the old code.")

    def commit(self) -> None:
        file = self._file
        for change in self._changes:
            change()
        moved = _moved_lines(self.old.lines, self.new.lines)
        for version in file.earlier:
            version.lines = {line: moved.get(now, now) for line, now in version.lines.items()}
        file.current.lines = moved
        file.earlier.append(file.current)
        file.current = self.version
        versions.applied[self.path] = self.version.source
        versions.changed.update(self._codes[key] for key in self.changed)
        notes.regions_by_file.pop(self.path, None)
        getattr(sys.modules.get("linecache"), "cache", {}).pop(self.path, None)


def _function_of(tree: Tree, code: CodeType | None) -> Function | None:
    node = code and tree.scopes.get((code.co_name, code.co_firstlineno))
    return node if isinstance(node, FUNCTIONS) else None


def _moved_lines(old: list[str], new: list[str]) -> dict[int, int]:
    same = next(
        (index for index, pair in enumerate(zip(old, new, strict=False)) if pair[0] != pair[1]),
        min(len(old), len(new)),
    )
    pairs = zip(reversed(old[same:]), reversed(new[same:]), strict=False)
    tail = next(
        (index for index, pair in enumerate(pairs) if pair[0] != pair[1]), min(len(old), len(new)) - same
    )
    moved = {line + 1: line + 1 for line in range(same)}
    moved.update({len(old) - index: len(new) - index for index in range(tail)})
    # The matcher is slow, so it gets only what lies between.
    matcher = isolation.standard("difflib").SequenceMatcher(
        None, old[same : len(old) - tail], new[same : len(new) - tail]
    )
    for _, start, end, new_start, new_end in matcher.get_opcodes():
        for line in range(start, end):
            moved[same + line + 1] = same + min(new_start + line - start, max(new_end - 1, new_start)) + 1
    return moved
