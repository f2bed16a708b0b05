"""The facts of all libraries, by kind. A new module in this folder needs no entry anywhere."""

from __future__ import annotations

import re
from importlib import import_module

from _assertpoint.base import pristine
from _assertpoint.libraries.facts import Library

_FILES = sorted(pristine.modules["os"].listdir(pristine.modules["os.path"].dirname(__file__)))
_all: list[Library] = [
    import_module(f"{__package__}.{file.removesuffix('.py')}").LIBRARY
    for file in _FILES
    if file.endswith(".py") and file not in ("__init__.py", "facts.py", "known.py")
]

boundaries = {key: value for each in _all for key, value in each.boundaries.items()}
task_receivers = [each.task_receiver for each in _all if each.task_receiver]
transparent = re.compile("|".join(pattern for each in _all for pattern in each.transparent))
test_callers = {name for each in _all for name in each.test_callers}
managers = {key: value for each in _all for key, value in each.managers.items()}
generator_managers = {key: value for each in _all for key, value in each.generator_managers.items()}
endings = {ending for each in _all for ending in each.endings}
comparisons = {key: value for each in _all for key, value in each.comparisons.items()}
compilers = re.compile(rf"\b({'|'.join(pattern for each in _all for pattern in each.compilers)})\b")
reruns = [each.may_rerun for each in _all if each.may_rerun]
adaptations = {key: value for each in _all for key, value in each.adaptations.items()}
