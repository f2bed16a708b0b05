"""Empties the `functools` caches of the user's code, which may hold what the old code has computed."""

from __future__ import annotations

import gc
import re
from collections.abc import Callable
from functools import partial
from types import CodeType, FunctionType, NoneType
from typing import Any

from _assertpoint.base.inspecting.names import instance_dict, is_a
from _assertpoint.base.source import versions
from _assertpoint.base.tracking import lasting
from _assertpoint.edits import history
from _assertpoint.edits.codes import Heap

_CO_VARIADIC = 0x4 | 0x8
_MOST_WRAPPERS = 100
_VALUES = (NoneType, int, float, complex, str, bytes, type, re.Pattern)


class Clearing:
    """A cache can also keep an object alive that others have set up, and a second one would lack that."""

    def __init__(self, heap: Heap, is_changed: Callable[[CodeType], bool], *, is_restart: bool) -> None:
        self._is_changed, self._is_restart = is_changed, is_restart
        self._changes: list[Callable[[], object]] = []
        self.doubts: list[str] = []
        for cache in heap.caches:
            if (code := _code_of(cache)) and type(cache).cache_info(cache).currsize:
                self._plan_cache(cache, code)
        for cached in heap.cached_properties:
            code = _code_of(cached.func)
            if code and (is_changed(code) or id(code) in lasting.in_tests):
                self._plan_property(cached, code, heap)

    def commit(self) -> None:
        for change in self._changes:
            change()

    def _plan_cache(self, cache: Any, code: CodeType) -> None:
        if self._is_changed(code) or all(map(_is_value, _contents_of(cache))):
            self._changes.append(partial(type(cache).cache_clear, cache))
        elif history.ran_only_in_tests(code):
            self._changes.append(partial(type(cache).cache_clear, cache))
            if not self._is_restart:
                self.doubts.append(f"This test may still use an object from the cache of `{code.co_name}`.")
        # Without arguments it has one result, which lasting work has made without any edited function.
        elif _takes_arguments(code) or not lasting.is_watched(code.co_filename):
            self.doubts.append(
                f"The cached results of `{code.co_name}` stay, since many tests may share them."
            )

    def _plan_property(self, cached: Any, code: CodeType, heap: Heap) -> None:
        for names in map(instance_dict, heap.instances_with(cached)):
            if cached.attrname in names and (self._is_changed(code) or _is_value(names[cached.attrname])):
                self._changes.append(partial(names.pop, cached.attrname, None))


def _code_of(function: object) -> CodeType | None:
    """That of the user's function under all wrappers."""
    for _ in range(_MOST_WRAPPERS):
        if "__wrapped__" not in instance_dict(function):
            break
        function = instance_dict(function)["__wrapped__"]
    code = function.__code__ if type(function) is FunctionType else None
    return code if code and code.co_filename in versions.loaded else None


def _takes_arguments(code: CodeType) -> bool:
    return bool(code.co_argcount or code.co_kwonlyargcount or code.co_flags & _CO_VARIADIC)


def _contents_of(cache: Any) -> list[object]:
    """Its results. A cache with a limit gives its keys too, and cannot tell them apart."""
    own = (vars(cache), vars(cache).get("__wrapped__"))
    parts = [each for each in gc.get_referents(cache) if not any(each is other for other in own)]
    if type(cache).cache_info(cache).maxsize is None:
        return [value for each in parts if type(each) is dict for value in list(each.values())]
    return [each for each in parts if type(each) is not object and not _is_index(each)]


def _is_index(part: Any) -> bool:
    return type(part) is dict and type(next(iter(part.values()), None)).__name__ == "_lru_list_elem"


def _is_value(value: Any) -> bool:
    """Whether an equal one would serve as well."""
    return all(map(_is_value, value)) if type(value) in (tuple, frozenset) else is_a(value, _VALUES)
