"""pluggy, whose wrappers can catch or replace what a hook raises."""

from __future__ import annotations

from types import FrameType

from _assertpoint.base.inspecting.names import Scope
from _assertpoint.libraries.facts import (
    Fate,
    Library,
    Route,
)

_REPLACING = {"force_result", "force_exception", "_excinfo", "_exception"}


def _hook_call(frame: FrameType) -> Fate | Route:
    implementations = Scope.of(frame).resolve(("hook_impls",))
    if type(implementations) is not list:
        return Fate.HANDLED
    generators = []
    for each in implementations:
        function = getattr(each.function, "__func__", each.function)
        if str(getattr(function, "__module__", "")).startswith(("_pytest.", "_assertpoint.")):
            continue
        if getattr(each, "wrapper", False):
            generators.append(function)
        elif each.hookwrapper and not _REPLACING.isdisjoint(
            getattr(getattr(function, "__code__", None), "co_names", ())
        ):
            return Fate.HANDLED
    return Route(None, generators=tuple(generators))


LIBRARY = Library(boundaries={("pluggy", "_multicall"): _hook_call}, transparent=(r"pluggy\..*",))
