"""Pairs the code objects of two versions of a file, and finds what in this process runs them."""

from __future__ import annotations

import gc
import sys
from collections import Counter
from collections.abc import Collection
from functools import cached_property, lru_cache
from types import AsyncGeneratorType, CodeType, CoroutineType, FunctionType, GeneratorType, ModuleType
from typing import Any, NamedTuple

from _assertpoint.base.inspecting.names import class_attribute, instance_dict, is_a
from _assertpoint.base.source.versions import Key
from _assertpoint.base.unmocked import collector

_PREFIXES = {GeneratorType: "gi", CoroutineType: "cr", AsyncGeneratorType: "ag"}
_Cache = type(lru_cache(len))


def keys_of(code: CodeType, key: Key = ()) -> dict[CodeType, Key]:
    keys = {code: key}
    counts: Counter[str] = Counter()
    for inner in code.co_consts:
        if type(inner) is CodeType:
            keys.update(keys_of(inner, (*key, (inner.co_name, counts[inner.co_name]))))
            counts[inner.co_name] += 1
    return keys


class Users(NamedTuple):
    functions: list[FunctionType]
    #: Of generators and coroutines that have not ended.
    suspended: list[CodeType]


class Heap:
    """Closures, functions behind decorators and caches are found nowhere else."""

    def __init__(self, paths: Collection[str]) -> None:
        self.users = users = {path: Users([], []) for path in paths}
        self.caches: list[Any] = []
        self.cached_properties: list[Any] = []
        self._objects = _all_objects()
        for each in self._objects:
            kind = type(each)
            if kind is FunctionType:
                if each.__code__.co_filename in users:
                    users[each.__code__.co_filename].functions.append(each)
            elif kind is GeneratorType or kind is CoroutineType or kind is AsyncGeneratorType:
                code, frame = (getattr(each, f"{_PREFIXES[kind]}_{name}") for name in ("code", "frame"))
                # One that is running has a caller.
                if code.co_filename in users and frame is not None and frame.f_back is None:
                    users[code.co_filename].suspended.append(code)
            elif kind is _Cache:
                self.caches.append(each)
            elif kind is cached_property:
                self.cached_properties.append(each)

    @cached_property
    def _by_class(self) -> list[list[Any]]:
        found: dict[int, list[Any]] = {}
        for each in self._objects:
            found.setdefault(id(type(each)), []).append(each)
        return list(found.values())

    def instances_with(self, cached: Any) -> list[Any]:
        groups = (
            each for each in self._by_class if class_attribute(type(each[0]), cached.attrname) is cached
        )
        return [each for group in groups for each in group]


def _all_objects() -> list[Any]:
    if not collector.is_frozen():
        return gc.get_objects()
    gc.unfreeze()
    objects = gc.get_objects()
    gc.freeze()
    return objects


def modules() -> dict[str, dict[str, Any]]:
    """By path: the globals of each module."""
    spaces = (instance_dict(each) for each in list(sys.modules.values()) if is_a(each, ModuleType))
    return {path: space for space in spaces if type(path := space.get("__file__")) is str}
