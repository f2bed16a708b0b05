"""Follows an exception up the stack, to whoever will receive it."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterator
from enum import Enum, auto
from types import FrameType
from typing import Any

from _assertpoint import sources
from _assertpoint.fate import interpreter, managers
from _assertpoint.fate.flight import Effect, Flight
from _assertpoint.fate.names import Scope
from _assertpoint.fate.outline import Position
from _assertpoint.session import session

_CO_COROUTINE = 0x80


class Fate(Enum):
    #: Or perhaps not: when unsure, the exception travels on to a place where it is certain.
    HANDLED = auto()
    FAILS_TEST = auto()
    ENDS_THREAD = auto()
    #: It becomes the result of a pool's task or of a process, which somebody may yet look at.
    ENDS_JOB = auto()


def frames_from(frame: FrameType | None) -> Iterator[FrameType]:
    while frame is not None:
        yield frame
        frame = frame.f_back


def _identify(frame: FrameType) -> tuple[str, str]:
    return str(frame.f_globals.get("__name__")), frame.f_code.co_name


def _ours_if(condition: bool) -> Fate:
    """A runner that a test itself runs records failures without failing that test."""
    return Fate.FAILS_TEST if condition else Fate.HANDLED


def _pytest_phase(frame: FrameType) -> Fate:
    nested = any(caller.f_code is frame.f_code for caller in frames_from(frame.f_back))
    return _ours_if(not nested and session.options["framework"] == "pytest")


def _test_case(frame: FrameType) -> Fate:
    return _ours_if(Scope.of(frame).resolve(("self",)) is session.test.case)


def outside_test_case(frame: FrameType) -> Fate:
    return _ours_if(session.test.phase != "call")


def _hypothesis_example(frame: FrameType) -> Fate | FrameType:
    """Hypothesis swallows failures while it shrinks, and raises that of its last run again."""
    if Scope.of(frame).resolve(("is_final",)) is not True:
        return Fate.HANDLED
    entry = (caller for caller in frames_from(frame) if caller.f_code.co_name == "wrapped_test")
    return next((caller.f_back for caller in entry if caller.f_back), Fate.HANDLED)


def _whoever_runs_the_loop(frame: FrameType) -> Fate | FrameType:
    runners = (f for f in frames_from(frame) if _identify(f) == ("asyncio.base_events", "run_until_complete"))
    return next((runner.f_back for runner in runners if runner.f_back), Fate.HANDLED)


#: By module and function: frames that settle the matter, or that hand the exception to another frame.
BOUNDARIES: dict[tuple[str, str], Callable[[FrameType], Fate | FrameType]] = {
    ("_assertpoint.main", "main"): lambda _: Fate.FAILS_TEST,
    ("_assertpoint.background.threads", "_run_bare_thread"): lambda _: Fate.ENDS_THREAD,
    ("_assertpoint.background.jobs", "run_as"): lambda _: Fate.ENDS_JOB,
    ("threading", "_bootstrap_inner"): lambda _: Fate.ENDS_THREAD,
    ("weakref", "__call__"): lambda _: Fate.HANDLED,
    ("concurrent.futures.thread", "run"): lambda _: Fate.ENDS_JOB,
    ("_pytest.runner", "from_call"): _pytest_phase,
    ("unittest.case", "run"): _test_case,
    ("unittest.case", "doCleanups"): _test_case,
    ("unittest.case", "doClassCleanups"): outside_test_case,
    ("unittest.case", "doModuleCleanups"): outside_test_case,
    ("unittest.suite", "_handleClassSetUp"): outside_test_case,
    ("unittest.suite", "_tearDownPreviousClass"): outside_test_case,
    ("unittest.suite", "_handleModuleFixture"): outside_test_case,
    ("unittest.suite", "_handleModuleTearDown"): outside_test_case,
    ("unittest.loader", "_find_test_path"): outside_test_case,
    ("unittest.loader", "loadTestsFromName"): outside_test_case,
    ("unittest.loader", "loadTestsFromModule"): outside_test_case,
    ("unittest.async_case", "_asyncioLoopRunner"): _whoever_runs_the_loop,
    ("anyio._backends._asyncio", "_run_tests_and_fixtures"): _whoever_runs_the_loop,
    ("anyio._backends._asyncio", "run_test"): lambda frame: frame.f_back or Fate.HANDLED,
    ("hypothesis.core", "execute_once"): _hypothesis_example,
}
# Their handlers only dress an exception up, or raise it again later.
_TRANSPARENT = re.compile(
    r"_assertpoint\..*|pluggy\..*|_pytest\.(runner|fixtures|python|unittest|config|pathlib|main)"
    r"|importlib\._bootstrap.*|_frozen_importlib.*|runpy"
)


def fate_of(exception: BaseException, origin: FrameType, position: Position) -> tuple[Fate, FrameType | None]:
    """Also returns the frame at which that is decided."""
    flight = Flight(exception, managers.effect_of_item)
    frame: FrameType | None = origin
    while frame is not None:
        identity = _identify(frame)
        step: Fate | FrameType | None
        if identity in BOUNDARIES:
            step = BOUNDARIES[identity](frame)
        elif _TRANSPARENT.fullmatch(identity[0]):
            step = frame.f_back
        elif sources.is_ours(frame.f_code.co_filename):
            # The debugger is evaluating an expression.
            step = Fate.HANDLED
        else:
            step = _leave(flight, frame, position if frame is origin else None)
        if isinstance(step, Fate):
            return step, frame
        frame = step
    return Fate.HANDLED, None


def _leave(flight: Flight, frame: FrameType, position: Position | None) -> Fate | FrameType | None:
    effect = flight.through(Scope.of(frame), position)
    if effect is Effect.FAILS:
        return Fate.FAILS_TEST
    if effect is not Effect.PASSES:
        return Fate.HANDLED
    if not _is_called_by_runner(frame) and interpreter.may_consume(flight.exception, frame):
        return Fate.HANDLED
    task = _task_whose_body_is(frame)
    if task is None:
        return frame.f_back
    callbacks = (getattr(callback, "__name__", "") for callback, _ in task._callbacks or ())
    return _whoever_runs_the_loop(frame) if "_run_until_complete_cb" in callbacks else Fate.HANDLED


def _is_called_by_runner(frame: FrameType) -> bool:
    if frame.f_back is None or frame.f_code.co_name == "__del__":
        return False
    return _identify(frame.f_back)[1] in (
        "pytest_pyfunc_call",
        "call_fixture_func",
        "_callTestMethod",
        "_callSetUp",
    )


def _task_whose_body_is(frame: FrameType) -> Any:
    asyncio: Any = sys.modules.get("asyncio")
    if not frame.f_code.co_flags & _CO_COROUTINE or asyncio is None or asyncio._get_running_loop() is None:
        return None
    task = asyncio.current_task()
    return task if task and getattr(task.get_coro(), "cr_frame", None) is frame else None
