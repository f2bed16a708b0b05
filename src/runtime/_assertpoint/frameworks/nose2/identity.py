"""Identifies nose2's tests. nose2 wraps functions, plain classes and generated tests in generic cases."""

from __future__ import annotations

import inspect
import re
import sys
import unittest
from typing import Any

from _assertpoint.frameworks.shared import cases
from _assertpoint.frameworks.unittest import identity as unittest_identity
from _assertpoint.frameworks.unittest.identity import Identity

# An id is the name for nose2's command line, followed by reprs, which can differ from run to run.
_ID = re.compile(r"(?P<id>(?P<name>[^\n]*?):(?P<number>\d+))\n(?P<arguments>.*)", re.DOTALL)


def identify(case: Any) -> Identity:
    identity = unittest_identity.identify(case)
    module = type(case).__module__
    name = identity.id
    if numbered := _ID.fullmatch(identity.id):
        name = numbered["name"]
        identity = identity._replace(id=numbered["id"], case=numbered["arguments"] or numbered["number"])
    names = name.removeprefix(f"{module}.").split(".")
    owner: object = None
    function: object = sys.modules.get(module)
    path = getattr(function, "__file__", None)
    for part in names:
        owner, function = function, getattr(function, part, None)
    if not path or not callable(function):
        return identity
    is_method = isinstance(owner, type) and issubclass(owner, unittest.TestCase)
    reason = None
    if inspect.isgeneratorfunction(function):
        reason = "nose2 ignores expectedFailure on a generator."
    elif not is_method:
        reason = "nose2 honours expectedFailure only in a unittest.TestCase class."
    heir = owner if isinstance(owner, type) and names[-1] not in vars(owner) else None
    place = cases.place_of(function)
    return Identity(identity.id, module, path, names, place, function, heir, identity.case, None, reason)
