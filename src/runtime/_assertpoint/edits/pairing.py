"""Finds the new code for a function object that is alive."""

from __future__ import annotations

import ast
from types import CodeType
from typing import Any

from _assertpoint.base.source.syntax import walk
from _assertpoint.base.source.versions import Key, Version
from _assertpoint.edits.refusal import RefusalError
from _assertpoint.edits.trees import FUNCTIONS, Function, Tree, function_of, outline, shape

_KINDS = 0x20 | 0x80 | 0x200  # generator, coroutine, asynchronous generator


def check(code: CodeType, new_code: CodeType | None, own: Version, new: Version) -> CodeType:
    """Returns `new_code`, if a function that has `code` of the version `own` can take it."""
    key, line = own.keys[code], new_code.co_firstlineno if new_code else 1
    if new_code is None or (len(key) > 1 and not _keeps_its_place(key, own, new)):
        raise RefusalError(line, f"`{code.co_name}` is still in use, and was removed, renamed or moved.")
    if new_code.co_freevars != code.co_freevars:
        names = ", ".join(sorted(set(new_code.co_freevars) ^ set(code.co_freevars)))
        shown = names.replace("__class__", "super()")
        raise RefusalError(line, f"`{code.co_name}` takes other variables from around it: {shown}.")
    if (new_code.co_flags ^ code.co_flags) & _KINDS:
        raise RefusalError(line, f"`{code.co_name}` has become, or is no longer, a generator or coroutine.")
    return new_code


def _keeps_its_place(key: Key, own: Version, new: Version) -> bool:
    """Lambdas and other namesakes are told apart by their order, which an edit around them can change."""
    name, count = key[-1][0], _namesakes(key, own)
    if count != _namesakes(key, new):
        return False
    if count == 1 and not name.startswith("<"):
        return True
    old, edited = _function_around(key, own), _function_around(key, new)
    if old is None or edited is None or outline(old) == outline(edited):
        return True
    return _shapes(name, old) == _shapes(name, edited)


def _namesakes(key: Key, version: Version) -> int:
    return sum(
        other[:-1] == key[:-1] and other[-1][0] == key[-1][0] for other in version.keys.values() if other
    )


def _function_around(key: Key, version: Version) -> Function | None:
    around = [code for code, other in version.keys.items() if other == key[: len(other)] and other != key]
    tree = Tree.of(version)
    return next((node for code in reversed(around) if (node := function_of(tree, code))), None)


def _shapes(name: str, around: Function) -> list[object]:
    def is_namesake(node: Any) -> bool:
        return node.name == name if isinstance(node, FUNCTIONS) else isinstance(node, ast.Lambda)

    return [shape(node) for node in walk(around) if is_namesake(node)]
