"""pytest."""

from __future__ import annotations

from types import FrameType
from typing import Any

from _assertpoint.base import settings
from _assertpoint.base.inspecting.frames import frames_from, identify
from _assertpoint.base.patching.hooks import inside
from _assertpoint.base.tracking import session
from _assertpoint.libraries.facts import (
    Effect,
    Fate,
    Library,
    Takes,
    ours_if,
)

_PHASE = ("_pytest.runner", "from_call")


def phase_frames(frame: FrameType | None) -> list[FrameType]:
    """The frames that run a phase of a test. There are several while a test runs pytest itself."""
    return [each for each in frames_from(frame) if identify(each) == _PHASE]


def _phase(frame: FrameType) -> Fate:
    return ours_if(len(phase_frames(frame)) == 1 and settings.options["framework"] == "pytest")


def _subtest(manager: Any, exception: BaseException) -> Effect:
    return Effect.FAILS if manager.request.node is session.test.item else Effect.UNSURE


def _count_log_readings(module: Any, _: object) -> None:
    fixture = module.LogCaptureFixture
    for function in (fixture.text.fget, fixture.records.fget, fixture.get_records):
        inside(function, session.note_log_reading)


LIBRARY = Library(
    boundaries={_PHASE: _phase},
    transparent=(r"_pytest\.(runner|fixtures|python|unittest|config|pathlib|main|assertion\.rewrite)",),
    test_callers=("pytest_pyfunc_call", "call_fixture_func"),
    managers={
        "RaisesContext": lambda manager, _: Takes(manager.expected_exception, Effect.EXPECTED),
        "RaisesExc": lambda manager, _: Takes(manager.expected_exceptions or BaseException, Effect.EXPECTED),
        "_SubTestContextManager": _subtest,
    },
    endings=(
        ("builtins", "Skipped"),
        *(("_pytest.outcomes", name) for name in ("Skipped", "XFailed", "Exit")),
    ),
    adaptations={"_pytest.logging": _count_log_readings},
)
