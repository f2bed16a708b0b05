"""pytest, and pluggy below it."""

from __future__ import annotations

from types import FrameType

from _assertpoint.base.frames import frames_from
from _assertpoint.base.session import session
from _assertpoint.libraries.facts import Effect, Fate, Library, Takes, ours_if


def _pytest_phase(frame: FrameType) -> Fate:
    nested = any(caller.f_code is frame.f_code for caller in frames_from(frame.f_back))
    return ours_if(not nested and session.options["framework"] == "pytest")


LIBRARY = Library(
    boundaries={("_pytest.runner", "from_call"): _pytest_phase},
    transparent=(r"pluggy\..*", r"_pytest\.(runner|fixtures|python|unittest|config|pathlib|main)"),
    test_callers=("pytest_pyfunc_call", "call_fixture_func"),
    managers={
        "RaisesContext": lambda manager, _: Takes(manager.expected_exception, Effect.EXPECTED),
        "RaisesExc": lambda manager, _: Takes(manager.expected_exceptions or BaseException, Effect.EXPECTED),
        "_SubTestContextManager": lambda *_: Effect.FAILS,
    },
    endings=(
        ("builtins", "Skipped"),
        *(("_pytest.outcomes", name) for name in ("Skipped", "XFailed", "Exit")),
    ),
)
