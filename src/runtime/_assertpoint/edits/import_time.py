"""Guesses from one file's source which functions have run on import, or in a fixture that many tests share.

It serves Retry where the process was not watched, as before Python 3.12. It never shows that a swap is safe.
"""

from __future__ import annotations

import ast
from collections.abc import Collection
from typing import Any

from _assertpoint.base.source.syntax import SCOPES, dotted
from _assertpoint.edits.refusal import RefusalError
from _assertpoint.edits.trees import FUNCTIONS, IMPORTS, Function, Tree, last_name, statements_in

_CONSTRUCTORS = ("__new__", "__init__", "__post_init__", "__call__")
_CLASS_HOOKS = ("__init_subclass__", "__set_name__", "__prepare__")
_SHARED_SET_UP = ("setUpClass", "setUpModule", "setup_class", "setup_module", "setUpTestData")


def check(tree: Tree, edited: Collection[Function], *, is_importing: bool, is_restart: bool) -> None:
    ran = _functions_run_by(tree) if edited and not is_importing else set()
    for node in edited:
        if node in ran:
            raise RefusalError(node.lineno, f"`{node.name}` ran on import, and what it made then would stay.")
        if is_restart and (node.name in _SHARED_SET_UP or any(map(_is_wider_fixture, node.decorator_list))):
            raise RefusalError(node.lineno, f"`{node.name}` has set up what many tests share.")


def _is_wider_fixture(decorator: ast.expr) -> bool:
    scopes = (each.value for each in getattr(decorator, "keywords", ()) if each.arg == "scope")
    return "fixture" in last_name(decorator) and any(ast.unparse(each) != "'function'" for each in scopes)


def _functions_run_by(tree: Tree) -> set[ast.AST]:
    """By their names, so there may be too many."""
    by_name: dict[str, list[Any]] = {}
    for (name, _), node in tree.scopes.items():
        by_name.setdefault(name, []).append(node)
    body = [each for each in tree.module.body if not _is_for_scripts(each)]
    imports = (alias for each in body if isinstance(each, IMPORTS) for alias in each.names)
    foreign = {alias.asname or alias.name.partition(".")[0] for alias in imports}
    made_by = {
        last_name(each.targets[0]): last_name(each.value)
        for each in body
        if isinstance(each, ast.Assign) and isinstance(each.value, ast.Call)
    }
    metaclasses = (each.value for node in tree.scopes.values() for each in getattr(node, "keywords", ()))
    names = list(_called_names(body, foreign) | {*_CLASS_HOOKS, *map(last_name, metaclasses)})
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
        names += found.union(*(_called_names(node.body, foreign) for node in nodes)).difference(names)
    return ran


def _is_for_scripts(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.If) and ast.unparse(statement.test) == "__name__ == '__main__'"


def _called_names(nodes: list[Any], foreign: set[str]) -> set[str]:
    """The last part of each name that is called when these run, unless its first part is `foreign`."""
    names: set[str] = set()
    for node in nodes:
        if isinstance(node, SCOPES):
            names.update(last_name(each) for each in node.decorator_list)
        if isinstance(node, ast.Call):
            if foreign.isdisjoint((dotted(node.func) or ())[:1]):
                names.add(last_name(node.func))
            if last_name(node.func) in ("map", "filter", "reduce", "sorted", "min", "max"):
                names.update(
                    last_name(each) for each in (*node.args, *(each.value for each in node.keywords))
                )
        if isinstance(node, (*FUNCTIONS, ast.Lambda)):
            inner = [*getattr(node, "decorator_list", ()), *node.args.defaults, *node.args.kw_defaults]
        else:
            inner = list(ast.iter_child_nodes(node))
        names |= _called_names([each for each in inner if each is not None], foreign)
    return names
