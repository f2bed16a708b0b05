"""Finds new imports that work now, when all is loaded, and would be circular in a new Python."""

from __future__ import annotations

import ast
import sys
from collections.abc import Iterator
from types import ModuleType
from typing import Any

from _assertpoint.base.source import versions
from _assertpoint.base.source.parsing import passing_tree_of
from _assertpoint.base.source.syntax import blocks_of
from _assertpoint.edits.trees import FUNCTIONS, IMPORTS, last_name

Import = ast.Import | ast.ImportFrom


def source_of(statement: ast.ImportFrom, space: dict[str, Any]) -> str:
    """The full name of the module after `from`."""
    package = str(space.get("__package__") or "").rsplit(".", statement.level - 1)[0]
    return ".".join(filter(None, (package if statement.level else "", statement.module)))


def leads_back(statement: Import, space: dict[str, Any], saved: dict[str, bytes]) -> bool:
    """Whether it imports a module that imports this one, directly or not. `saved` has the edited sources."""
    # A module goes to the end of `sys.modules` when its import ends.
    modules = {name: vars(each) for name, each in list(sys.modules.items()) if type(each) is ModuleType}
    ends = {name: index for index, name in enumerate(modules)}
    beginnings = {path: index for index, path in enumerate(list(versions.loaded))}
    own, names = space["__name__"], list(_imported_by(statement, space))
    for name in names:
        if name == own:
            return True
        path = modules.get(name, {}).get("__file__")
        if type(path) is not str or path not in beginnings:
            continue
        is_earlier = beginnings[path] < beginnings[space["__file__"]] and ends[name] < ends.get(own, 0)
        if path in saved or not is_earlier:
            tree = passing_tree_of(saved.get(path, versions.source_of(path)))
            found = (each for one in _imports_in(tree.body) for each in _imported_by(one, modules[name]))
            names += (each for each in found if each not in names)
    return False


def _imported_by(statement: Import, space: dict[str, Any]) -> Iterator[str]:
    if isinstance(statement, ast.Import):
        yield from (alias.name for alias in statement.names)
        return
    source = source_of(statement, space)
    for alias in statement.names:
        yield name if (name := f"{source}.{alias.name}") in sys.modules else source


def _imports_in(block: list[ast.stmt]) -> Iterator[Import]:
    for each in block:
        if isinstance(each, IMPORTS):
            yield each
        elif isinstance(each, ast.If) and last_name(each.test) == "TYPE_CHECKING":
            yield from _imports_in(each.orelse)
        elif not isinstance(each, FUNCTIONS):
            for inner in blocks_of(each):
                yield from _imports_in(inner)
