"""Says what a test case is called and where it is written."""

from __future__ import annotations

import sys
import weakref
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from _assertpoint import protocol
from _assertpoint.base.tracking.tests import Place
from _assertpoint.frameworks.shared import cases

# By `id()`, because cases that share a method name are equal.
_numbers: dict[int, int] = {}


class Identity(NamedTuple):
    id: str
    module: str
    path: str
    #: Enclosing classes, then the function as it is named in the source.
    names: list[str]
    place: Place | None
    function: Any = None
    #: The class that runs the method, if the method is inherited.
    heir: type | None = None
    #: The label of one case of a parametrized test.
    case: str | None = None
    tags: list[str] | None = None
    #: Why a marker would have no effect.
    no_xfail_reason: str | None = None

    def describe(self) -> protocol.TestCase:
        described: protocol.TestCase = {"id": self.id, "path": self.path, "names": self.names}
        if self.place and self.place[0] == self.path:
            described["line"] = self.place[1]
        if self.case is not None:
            described["case"] = self.case
        if self.tags is not None:
            described["tags"] = self.tags
        return described

    def xfail_target(self) -> protocol.XfailTarget | None:
        if self.no_xfail_reason:
            return None
        target = cases.xfail_target(self.function, self.names[-1], None, "unittest")
        if target and self.heir:
            target["inheritedBy"] = self.heir.__qualname__
        if target and self.case is not None:
            target["case"] = {"id": self.case, "marks": []}
        return target


Identify = Callable[[Any], Identity]


def identify(case: Any) -> Identity:
    identity = _identify(case)
    number = _numbers.get(id(case))
    return identity._replace(id=f"{identity.id} #{number}", case=f"#{number}") if number else identity


def number_namesakes(tests: Iterable[Any]) -> None:
    """Numbers tests with the same id, which `load_tests` often creates, to keep their results apart."""
    by_id: dict[str, dict[int, Any]] = defaultdict(dict)
    for case in tests:
        by_id[_id_of(case)][id(case)] = case
    for namesakes in by_id.values():
        for number, (key, case) in enumerate(namesakes.items() if len(namesakes) > 1 else (), 1):
            _numbers[key] = number
            weakref.finalize(case, _numbers.pop, key, None)


def _id_of(case: Any) -> str:
    """A suite takes any callable as a test."""
    return str(case.id() if hasattr(case, "id") else case)


def _identify(case: Any) -> Identity:
    kind, own_id = type(case), _id_of(case)
    if doctest := getattr(case, "_dt_test", None):
        path = doctest.filename or ""
        place = None if doctest.lineno is None else (path, doctest.lineno + 1, doctest.name)
        return Identity(own_id, "", path, [doctest.name], place)
    function = getattr(case, "_testFunc", None)
    if place := cases.place_of(function):
        reason = "unittest ignores expectedFailure on a function outside a TestCase class."
        return Identity(own_id, function.__module__, place[0], [place[2]], place, no_xfail_reason=reason)

    name = method = getattr(case, "_testMethodName", own_id)
    function, label = cases.method_of(case), None
    place = cases.place_of(function)
    if place and method.startswith(place[2]) and not callable(getattr(kind, place[2], None)):
        # A decorator has replaced the method with one for each case.
        name, label = place[2], method.removeprefix(place[2]).removeprefix("_")
        # absl's ids end in reprs, which can differ from run to run.
        if arguments := getattr(case, "_test_params_reprs", {}).get(method):
            own_id, label = own_id.removesuffix(f" {arguments}"), arguments[1:-1]
    path = getattr(sys.modules.get(kind.__module__), "__file__", None) or ""
    # The name of a generated class can have a dot in it.
    outer = kind.__qualname__.removesuffix(kind.__name__).split(".")[:-1]
    names, heir = [*outer, kind.__name__, name], None if method in vars(kind) else kind
    return Identity(own_id, kind.__module__, path, names, place, function, heir, label)
