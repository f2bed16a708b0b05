"""Makes up for what importing the edited module would have bound: new imports, functions and defaults."""

from __future__ import annotations

import ast
import builtins
import sys
from abc import ABCMeta
from collections.abc import Callable
from functools import partial
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

from _assertpoint.base.inspecting.names import UNKNOWN, is_a
from _assertpoint.base.source.syntax import SCOPES, first_line, spans, walk
from _assertpoint.base.source.versions import Key, Version
from _assertpoint.edits import cycles, signatures
from _assertpoint.edits.readers import Readers
from _assertpoint.edits.refusal import RefusalError
from _assertpoint.edits.structure import Structure
from _assertpoint.edits.trees import IMPORTS, Function, Tree, last_name

#: Gives a module's globals as they will be after the edits.
Foresee = Callable[[dict[str, Any]], dict[str, Any]]


class Namespace:
    """The globals of one module. What is to change in them is added to `changes`, and not done."""

    def __init__(self, names: dict[str, Any], changes: list[Callable[[], object]], readers: Readers) -> None:
        self._names, self._changes, self._readers = names, changes, readers
        #: As they will be.
        self.coming = dict(names)
        self._removed: list[tuple[str, ...]] = []

    def apply(self, found: Structure, version: Version, tree: Tree, foresee: Foresee) -> None:
        self._removed = found.removed
        for *owners, name in found.removed:
            if owners:
                self._changes.append(partial(delattr, self._class(owners, 1), _mangled(name, owners[-1])))
            else:
                self.coming.pop(name, None)
                self._changes.append(partial(self._names.pop, name, None))
        for statement in found.imports:
            self._import(statement, foresee)
        for classes, node in found.functions:
            code = next(
                each
                for each in version.keys
                if (each.co_name, each.co_firstlineno) == (node.name, first_line(node))
            )
            self._define(classes, node, code, tree)
        for classes, docstring in found.docstrings:
            setter = partial(setattr, self._class(classes, 1)) if classes else self._names.__setitem__
            self._changes.append(partial(setter, "__doc__", docstring))

    def removes(self, key: Key) -> bool:
        return any(tuple(name for name, _ in key[: len(path)]) == path for path in self._removed)

    def signature(
        self, function: FunctionType, old: Function, new: Function, code: CodeType, tree: Tree
    ) -> dict[str, Any]:
        has_new_parameters = signatures.parameters_of(old) != signatures.parameters_of(new)
        self._readers.check_signature(function, new, has_new_parameters=has_new_parameters)
        *around, _ = function.__qualname__.split(".")
        if "<locals>" in around or new not in tree.outside_functions():
            if any(
                isinstance(node, ast.Name)
                for each in signatures.changed_defaults(old, new).values()
                for node in walk(each)
            ):
                raise RefusalError(
                    new.lineno, f"A default of `{new.name}` needs the variables of a call that has ended."
                )
            around = []
        if around:
            self._readers.check_member(self._class(around, new.lineno), _class_around(tree, new), new.name)
        return self._evaluate(function, old, new, code, tree, around)

    def _evaluate(
        self, function: Any, old: Function | None, new: Function, code: CodeType, tree: Tree, classes: Any
    ) -> dict[str, Any]:
        nodes = (node for each in signatures.evaluated_by(old, new, code) for node in walk(each))
        # A class gets its name when its body has ended.
        late = {*_bound_after(tree, new.lineno), *classes, *(() if classes else [new.name])}
        if used := late.intersection(node.id for node in nodes if isinstance(node, ast.Name)):
            raise RefusalError(
                new.lineno, f"The signature of `{new.name}` uses `{min(used)}`, which is set later."
            )
        own = dict(vars(self._class(classes, new.lineno))) if classes else {}
        return signatures.attributes_for(function, old, new, code, (self.coming, own))

    def _class(self, classes: Any, line: int) -> Any:
        found: Any = self._names
        for name in classes:
            found = (found if found is self._names else vars(found)).get(name, UNKNOWN)
            if not is_a(found, type):
                raise RefusalError(line, f"`{name}` is no longer the class that was defined.")
        return found

    def _import(self, statement: ast.Import | ast.ImportFrom, foresee: Foresee) -> None:
        alias = statement.names[0]
        if isinstance(statement, ast.ImportFrom):
            module = sys.modules.get(cycles.source_of(statement, self._names))
            coming = foresee(vars(module)) if type(module) is ModuleType else {}
            if alias.name in coming:
                self._bind(alias.asname or alias.name, coming[alias.name], statement.lineno)
                return
        source = getattr(statement, "module", None) or alias.name
        is_standard = (
            not getattr(statement, "level", 0) and source.partition(".")[0] in sys.stdlib_module_names
        )
        if not is_standard and sys.modules["_frozen_importlib"]._module_locks:
            # It could wait for ever for a module that the paused thread is importing.
            raise RefusalError(statement.lineno, "A new import cannot run while another import is paused.")
        bound: dict[str, Any] = {}
        try:
            exec(
                compile(ast.Module([statement], []), str(self._names["__file__"]), "exec"),
                self.coming,
                bound,
            )
        except BaseException as error:
            raise RefusalError(
                statement.lineno, f"The new import raised {type(error).__name__}: {error}."
            ) from None
        for name, value in bound.items():
            self._bind(name, value, statement.lineno)

    def _bind(self, name: str, value: object, line: int) -> None:
        if name not in self.coming:
            self._readers.check_name(name, value, line)
        if self.coming.setdefault(name, value) is not value:
            raise RefusalError(line, f"`{name}` means something else in this module already.")
        self._changes.append(partial(self._names.__setitem__, name, value))

    def _define(self, classes: tuple[str, ...], node: Function, code: CodeType, tree: Tree) -> None:
        owner = self._class(classes, node.lineno) if classes else None
        function: Any = FunctionType(
            code, self._names, closure=tuple(CellType(owner) for _ in code.co_freevars)
        )
        function.__qualname__ = ".".join((*classes, node.name))
        for name, value in self._evaluate(None, None, node, code, tree, classes).items():
            setattr(function, name, value)
        if owner is None:
            self._bind(node.name, function, node.lineno)
            return
        name = _mangled(node.name, classes[-1])
        if (
            type(owner) not in (type, ABCMeta)
            or name in vars(owner)
            or getattr(owner, "__abstractmethods__", None)
        ):
            raise RefusalError(
                node.lineno, f"`{classes[-1]}` cannot take the new method `{node.name}` once it is made."
            )
        self._readers.check_method(owner, _class_around(tree, node), name, node.lineno)
        for decorator in reversed(node.decorator_list):
            function = getattr(builtins, last_name(decorator))(function)
        self._changes.append(partial(setattr, owner, name, function))


def _class_around(tree: Tree, method: Function) -> ast.ClassDef:
    classes = (each for each in tree.scopes.values() if isinstance(each, ast.ClassDef))
    return [each for each in classes if spans(each, method.lineno)][-1]


def _mangled(name: str, owner: str) -> str:
    return f"_{owner.lstrip('_')}{name}" if name.startswith("__") and not name.endswith("__") else name


def _bound_after(tree: Tree, line: int) -> set[str]:
    """A signature was evaluated before these names got their present values."""
    later = [each for each in tree.outside_functions() if each.lineno > line]
    simple = (node for each in later if not hasattr(each, "body") for node in walk(each))
    stored = {node.id for node in simple if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
    aliases = (alias for each in later if isinstance(each, IMPORTS) for alias in each.names)
    imported = {alias.asname or alias.name.partition(".")[0] for alias in aliases}
    return stored | imported | {each.name for each in later if isinstance(each, SCOPES)}
