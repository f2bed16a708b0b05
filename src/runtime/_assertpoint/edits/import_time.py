"""Finds the functions that ran when their module was imported. What they made then would stay as it is."""

from __future__ import annotations

import ast
from typing import Any

from _assertpoint.edits.trees import FUNCTIONS, Tree, called_names, last_name, statements_in

_CONSTRUCTORS = ("__new__", "__init__", "__post_init__", "__call__")
_CLASS_HOOKS = ("__init_subclass__", "__set_name__", "__prepare__")


def functions_run_by(tree: Tree) -> set[ast.AST]:
    """By their names, so there may be too many."""
    by_name: dict[str, list[Any]] = {}
    for (name, _), node in tree.scopes.items():
        by_name.setdefault(name, []).append(node)
    body = [each for each in tree.module.body if not _is_for_scripts(each)]
    made_by = {
        last_name(each.targets[0]): last_name(each.value)
        for each in body
        if isinstance(each, ast.Assign) and isinstance(each.value, ast.Call)
    }
    metaclasses = (each.value for node in tree.scopes.values() for each in getattr(node, "keywords", ()))
    names = list(called_names(body) | {*_CLASS_HOOKS, *map(last_name, metaclasses)})
    ran: set[ast.AST] = set()

    def inner_functions(name: str) -> list[Any]:
        return [
            each
            for node in by_name.get(name, ())
            for each in statements_in(node.body)
            if isinstance(each, FUNCTIONS)
        ]

    for name in names:
        # A name may stand for a closure: one that a factory has made, or a decorator's wrapper.
        nodes = inner_functions(made_by.get(name, ""))
        found: set[str] = set()
        for node in by_name.get(name, ()):
            nodes += [inner for each in node.decorator_list for inner in inner_functions(last_name(each))]
            if isinstance(node, ast.ClassDef):
                nodes += [each for each in node.body if getattr(each, "name", "") in _CONSTRUCTORS]
                found.update(map(last_name, node.bases))
            else:
                nodes.append(node)
        ran.update(nodes)
        names += found.union(*(called_names(node.body) for node in nodes)).difference(names)
    return ran


def _is_for_scripts(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.If) and ast.unparse(statement.test) == "__name__ == '__main__'"
