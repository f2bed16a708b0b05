"""Pairs the code objects of two versions of a file, and finds what in this process runs them."""

from __future__ import annotations

import gc
from collections import Counter
from types import AsyncGeneratorType, CodeType, CoroutineType, FunctionType, GeneratorType
from typing import Any, NamedTuple

from _assertpoint.base.source.versions import Key
from _assertpoint.base.unmocked import collector

_CODE_OF = {GeneratorType: "gi_code", CoroutineType: "cr_code", AsyncGeneratorType: "ag_code"}
_FRAME_OF = {GeneratorType: "gi_frame", CoroutineType: "cr_frame", AsyncGeneratorType: "ag_frame"}


def keys_of(code: CodeType, key: Key = ()) -> dict[CodeType, Key]:
    keys = {code: key}
    counts: Counter[str] = Counter()
    for inner in code.co_consts:
        if type(inner) is CodeType:
            keys.update(keys_of(inner, (*key, (inner.co_name, counts[inner.co_name]))))
            counts[inner.co_name] += 1
    return keys


def namesakes(key: Key, keys: dict[CodeType, Key]) -> int:
    return sum(
        len(other) == len(key) and (other[:-1], other[-1][0]) == (key[:-1], key[-1][0])
        for other in keys.values()
    )


class Users(NamedTuple):
    functions: list[FunctionType]
    #: Of generators and coroutines that have not ended.
    suspended: list[CodeType]


def users_of(paths: set[str]) -> dict[str, Users]:
    """Closures, and functions behind decorators, are found nowhere but on the heap."""
    users = {path: Users([], []) for path in paths}
    was_frozen = collector.is_frozen()
    if was_frozen:
        gc.unfreeze()
    each: Any
    for each in gc.get_objects():
        kind = type(each)
        if kind is FunctionType:
            if each.__code__.co_filename in users:
                users[each.__code__.co_filename].functions.append(each)
        elif kind is GeneratorType or kind is CoroutineType or kind is AsyncGeneratorType:
            code = getattr(each, _CODE_OF[kind])
            if code.co_filename in users and getattr(each, _FRAME_OF[kind]) is not None:
                users[code.co_filename].suspended.append(code)
    if was_frozen:
        gc.freeze()
    return users
