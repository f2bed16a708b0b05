"""The facts of all libraries, by kind. A new module in this folder is found automatically."""

from __future__ import annotations

import re
from importlib import import_module
from types import FrameType

from _assertpoint.base.inspecting.frames import identify
from _assertpoint.base.unmocked import pristine
from _assertpoint.libraries.facts import Boundary, Library

_FILES = sorted(pristine.modules["os"].listdir(pristine.modules["os.path"].dirname(__file__)))
_all: list[Library] = [
    import_module(f"{__package__}.{file.removesuffix('.py')}").LIBRARY
    for file in _FILES
    if file.endswith(".py") and file not in ("__init__.py", "facts.py", "known.py")
]

boundaries = {key: value for each in _all for key, value in each.boundaries.items()}
catchers = {key: value for each in _all for key, value in each.catchers.items()}
rethrowers = {key: value for each in _all for key, value in each.rethrowers.items()}
callees = {key: value for each in _all for key, value in each.callees.items()}
task_routes = [each.task_route for each in _all if each.task_route]
passing_natives = {name for each in _all for name in each.passing_natives}
manager_factories = {key: value for each in _all for key, value in each.manager_factories.items()}
transparent = re.compile("|".join(pattern for each in _all for pattern in each.transparent))
test_callers = {name for each in _all for name in each.test_callers}
managers = {key: value for each in _all for key, value in each.managers.items()}
generator_managers = {key: value for each in _all for key, value in each.generator_managers.items()}
endings = {ending for each in _all for ending in each.endings}
comparisons = {key: value for each in _all for key, value in each.comparisons.items()}
assertions = {key: value for each in _all for key, value in each.assertions.items()}
predicates = {key: value for each in _all for key, value in each.predicates.items()}
temporaries = [each.temporaries for each in _all if each.temporaries]
structures = [each.structure for each in _all if each.structure]
tables = [each.table for each in _all if each.table]
short_reprs = [each.short_repr for each in _all if each.short_repr]
bytecode_readers = re.compile(
    rf"\b({'|'.join(pattern for each in _all for pattern in each.bytecode_readers)})\b"
)
lets_failure_stand = {key: value for each in _all for key, value in each.lets_failure_stand.items()}
adaptations = {key: value for each in _all for key, value in each.adaptations.items()}


def boundary_at(frame: FrameType) -> Boundary | None:
    module, function = identify(frame)
    return boundaries.get((module, function)) or boundaries.get((module.partition(".")[0], function))
