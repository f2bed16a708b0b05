"""Compares what two versions of a module do when they are imported. Only additions can be made up for."""

from __future__ import annotations

import ast
from typing import Any, NamedTuple

from _assertpoint.base.source.syntax import SCOPES, spans
from _assertpoint.base.unmocked import isolation
from _assertpoint.edits.refusal import RefusalError
from _assertpoint.edits.trees import (
    IMPORTS,
    METHOD_DECORATORS,
    Function,
    Tree,
    is_docstring,
    last_name,
    shape,
)


class Structure(NamedTuple):
    #: One name each.
    imports: list[ast.Import | ast.ImportFrom]
    #: Each with the classes around it.
    functions: list[tuple[tuple[str, ...], Function]]
    #: Names that an earlier edit added, each after the classes around it.
    removed: list[tuple[str, ...]]
    #: Of the module and its classes.
    docstrings: list[tuple[tuple[str, ...], str | None]]
    doubts: list[str]


class Comparison:
    def __init__(self, old: Tree, new: Tree, first: Tree, failing_line: int | None) -> None:
        """`first` is what was imported. The module's own code may be paused at `failing_line` of `old`."""
        self._old, self._new, self._failing_line = old, new, failing_line
        self._first = first
        self.found = Structure([], [], [], [], [])
        self._compare_imports()
        self._compare_blocks(old.module, new.module, ())

    def _compare_imports(self) -> None:
        old, new, first = (_bindings(tree.module) for tree in (self._old, self._new, self._first))
        for meaning, (name, _) in old.items():
            if meaning in first and meaning not in new:
                raise RefusalError(1, f"The import of `{name}` was removed or changed.")
            if meaning not in new and all(name != other for other, _ in new.values()):
                self.found.removed.append((name,))
        if [each for each in old if each in new] != [each for each in new if each in old]:
            self.found.doubts.append("Imports have changed places, and have run in their old order.")
        for meaning, (name, statement) in new.items():
            if meaning not in old:
                if name == "*" or getattr(statement, "module", "") == "__future__":
                    raise RefusalError(
                        statement.lineno, "This import changes the meaning of the whole module."
                    )
                self.found.imports.append(statement)

    def _compare_blocks(
        self, old: ast.Module | ast.ClassDef, new: ast.Module | ast.ClassDef, path: tuple[str, ...]
    ) -> None:
        if has_new_docstring(old, new):
            self.found.docstrings.append((path, ast.get_docstring(new, clean=False)))
            self.found.doubts.append("The old docstring of a module or class may have been read.")
        before, after = (
            [each for each in node.body if not is_docstring(each) and (path or not isinstance(each, IMPORTS))]
            for node in (old, new)
        )
        labels = (
            [_label(each, tree) for each in block]
            for block, tree in ((before, self._old), (after, self._new))
        )
        matcher = isolation.standard("difflib").SequenceMatcher(None, *labels, autojunk=False)
        for tag, start, end, new_start, new_end in matcher.get_opcodes():
            gone, come = before[start:end], after[new_start:new_end]
            if tag == "equal":
                for one, other in zip(gone, come, strict=True):
                    self._compare_pair(one, other, path)
            else:
                near = come or after[new_start:] or after[-1:]
                self._compare_rest(gone, come, path, near[0].lineno if near else 1)

    def _compare_pair(self, old: ast.stmt, new: ast.stmt, path: tuple[str, ...]) -> None:
        if self._old.text_of(old) == self._new.text_of(new) or not isinstance(new, SCOPES):
            return
        assert isinstance(old, SCOPES)
        if shape(old.decorator_list) != shape(new.decorator_list):
            raise RefusalError(new.lineno, f"The decorators of `{new.name}` changed.")
        if isinstance(old, ast.ClassDef) and isinstance(new, ast.ClassDef):
            if shape(old, without=("body",)) != shape(new, without=("body",)):
                raise RefusalError(new.lineno, f"The bases of `{new.name}` changed.")
            self._compare_blocks(old, new, (*path, new.name))
        elif shape(getattr(old, "type_params", [])) != shape(getattr(new, "type_params", [])):
            raise RefusalError(new.lineno, f"The type parameters of `{new.name}` changed.")

    def _compare_rest(
        self, gone: list[ast.stmt], come: list[ast.stmt], path: tuple[str, ...], line: int
    ) -> None:
        for each in (each for each in gone if isinstance(each, SCOPES)):
            if isinstance(each, ast.ClassDef) or _defines(self._first.module, (*path, each.name)):
                raise RefusalError(line, f"`{each.name}` was removed, renamed or moved.")
            self.found.removed.append((*path, each.name))
        for each in (each for each in come if isinstance(each, SCOPES)):
            self._add(each, path)
        old, new = ([each for each in block if not isinstance(each, SCOPES)] for block in (gone, come))
        if len(old) == len(new):
            pairs = zip(old, new, strict=True)
            different = [(one, other) for one, other in pairs if not self._is_same(one, other)]
            old, new = [one for one, _ in different], [other for _, other in different]
        if old or new:
            raise RefusalError(new[0].lineno if new else line, _why_not((new or old)[0], path))

    def _is_same(self, old: ast.stmt, new: ast.stmt) -> bool:
        return bool(self._failing_line and spans(old, self._failing_line)) or shape(old) == shape(new)

    def _add(self, new: Function | ast.ClassDef, path: tuple[str, ...]) -> None:
        if isinstance(new, ast.ClassDef):
            raise RefusalError(new.lineno, f"The class `{new.name}` is new.")
        is_plain = all(
            path and isinstance(each, ast.Name) and each.id in METHOD_DECORATORS
            for each in new.decorator_list
        )
        if not is_plain or getattr(new, "type_params", None):
            raise RefusalError(
                new.lineno, f"The new function `{new.name}` has decorators or type parameters."
            )
        if new.name.startswith("__") and new.name.endswith("__"):
            raise RefusalError(new.lineno, f"The special method `{new.name}` is new.")
        self.found.functions.append((path, new))


def has_new_docstring(old: Any, new: Any) -> bool:
    """Raises if it is a test, or was one."""
    before, after = (ast.get_docstring(node, clean=False) for node in (old, new))
    if before != after and ">>>" in f"{before}{after}":
        raise RefusalError(getattr(new, "lineno", 1), "A doctest changed, and may have been collected.")
    return before != after


def _label(statement: ast.stmt, tree: Tree) -> object:
    if isinstance(statement, SCOPES):
        return type(statement), statement.name
    # With the columns, since statements can share a line.
    return (*tree.text_of(statement), statement.col_offset, statement.end_col_offset)


def _bindings(module: ast.Module) -> dict[object, tuple[str, ast.Import | ast.ImportFrom]]:
    """By what each import at the top level means: the name that it binds, and a statement for it alone."""
    found: dict[object, tuple[str, ast.Import | ast.ImportFrom]] = {}
    for statement in (each for each in module.body if isinstance(each, IMPORTS)):
        for alias in statement.names:
            single: ast.Import | ast.ImportFrom = ast.Import([alias])
            if isinstance(statement, ast.ImportFrom):
                single = ast.ImportFrom(statement.module, [alias], statement.level)
            found[ast.dump(single)] = (
                alias.asname or alias.name.partition(".")[0],
                ast.copy_location(single, statement),
            )
    return found


def _defines(scope: ast.Module | ast.stmt, path: tuple[str, ...]) -> bool:
    inner = (each for each in getattr(scope, "body", ()) if isinstance(each, SCOPES) and each.name == path[0])
    return any(len(path) == 1 or _defines(each, path[1:]) for each in inner)


def _why_not(statement: ast.stmt, path: tuple[str, ...]) -> str:
    targets = getattr(statement, "targets", None) or [getattr(statement, "target", None)]
    name = last_name(targets[0]) if targets[0] is not None and not hasattr(statement, "body") else ""
    if path:
        return (
            f"The field or member `{name}` of `{path[-1]}` changed."
            if name
            else f"The body of the class `{path[-1]}` changed."
        )
    return f"The constant `{name}` changed." if name else "A statement that runs on import changed."
