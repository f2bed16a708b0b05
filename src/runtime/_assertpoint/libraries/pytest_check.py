"""pytest-check, whose assertions let the test go on and fail it at the end."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from _assertpoint.base.inspecting.frames import hooked_frames
from _assertpoint.base.inspecting.variables import local_variables
from _assertpoint.base.patching.hooks import inside
from _assertpoint.libraries.facts import (
    Effect,
    Library,
)


def _report_checks(module: Any, fail_softly: Callable[[str], object]) -> None:
    def log_failure(msg: object, check_str: str) -> None:
        if not local_variables(next(hooked_frames())).get("xfail"):
            fail_softly(": ".join(filter(None, (str(msg or "").strip(), check_str))))

    inside(module.log_failure, log_failure)


LIBRARY = Library(
    managers={"CheckContextManager": lambda *_: Effect.FAILS},
    lets_failure_stand={"pytest_check": lambda *_: True},
    adaptations={"pytest_check.check_log": _report_checks},
)
