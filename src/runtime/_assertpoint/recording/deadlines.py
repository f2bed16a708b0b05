"""Finds the time limits that a test has set itself, so that the recording stays a small part of them.

Those of pytest-timeout and Hypothesis are not among them. `libraries` moves these by the time that we take.
"""

from __future__ import annotations

import ast
import sys
from _thread import get_ident
from collections.abc import Iterator
from types import CodeType, FunctionType, MethodType

from _assertpoint.base.hints import Any
from _assertpoint.base.inspecting.names import instance_dict, static_attribute
from _assertpoint.base.inspecting.variables import local_variables
from _assertpoint.base.source import parsing, versions
from _assertpoint.base.unmocked import pristine

_SHARE = 0.15
#: For a test that compares the clock with something other than a number.
_ASSUMED_SECONDS = 0.5
_CLOCKS = {"time", "monotonic", "perf_counter", "process_time"}
_ORDERINGS = (ast.Lt, ast.LtE, ast.Gt, ast.GtE)
_WAITS = ("wait", "join", "_wait_for_tstate_lock")
#: The callbacks of `asyncio.timeout`, of `wait` and an older `wait_for`, and of anyio's scopes.
_EXPIRIES = ("_on_timeout", "_release_waiter", "_timeout")
_signal, _time = pristine.modules["_signal"], pristine.modules["time"]


class Deadlines:
    def __init__(self) -> None:
        #: The overhead at which a deadline came into sight, and the most that it allows.
        self._sighted: tuple[float, float] | None = None

    def used(self, overhead: float, in_code: list[float]) -> float:
        """How much of what the recording may take is gone. It is 0 without a deadline."""
        limits = [*in_code, *_of_alarm(), *_of_main_thread(), *_of_event_loop()]
        if not limits:
            self._sighted = None
            return 0
        allowed = _SHARE * max(0.001, min(limits))
        if self._sighted is None or overhead + allowed < self._sighted[1]:
            self._sighted = overhead, overhead + allowed
        start, end = self._sighted
        return (overhead - start) / (end - start)


def _of_alarm() -> Iterator[float]:
    left = _signal.getitimer(_signal.ITIMER_REAL)[0] if hasattr(_signal, "getitimer") else 0
    if left > 0:
        handler = _signal.getsignal(_signal.SIGALRM)
        if type(handler) is not FunctionType or handler.__module__ != "pytest_timeout":
            yield left


def _of_main_thread() -> Iterator[float]:
    """It waits for a thread, a future, a queue or an event."""
    if get_ident() != pristine.main_thread_id:
        frame = sys._current_frames().get(pristine.main_thread_id or 0)
        if frame and frame.f_code.co_name in _WAITS and frame.f_globals.get("__name__") == "threading":
            timeout = local_variables(frame).get("timeout")
            if (type(timeout) is float or type(timeout) is int) and timeout > 0:
                yield timeout


def _of_event_loop() -> Iterator[float]:
    module: Any = sys.modules.get("_asyncio")
    timers = instance_dict(module._get_running_loop()).get("_scheduled") if module else None
    for timer in timers[:100] if type(timers) is list else ():
        callback, when = static_attribute(timer, "_callback"), static_attribute(timer, "_when")
        function = callback.__func__ if type(callback) is MethodType else callback
        if type(function) is FunctionType and function.__name__ in _EXPIRIES and type(when) is float:
            yield when - _time.monotonic()


def limit_in(code: CodeType, last_line: int) -> float | None:
    """The seconds that this function allows, if it compares two readings of a clock."""
    if _CLOCKS.isdisjoint(code.co_names):
        return None
    source = versions.source_of(code.co_filename)
    own = "".join(versions.lines_of(source)[code.co_firstlineno - 1 : last_line])
    if sum(own.count(f"{clock}()") for clock in _CLOCKS) < 2:
        return None
    tree = parsing.passing_tree_of(source)
    nodes = [
        node for node in ast.walk(tree) if code.co_firstlineno <= getattr(node, "lineno", 0) <= last_line
    ]
    assigned = {
        target.id: node.value
        for node in nodes
        if isinstance(node, ast.Assign)
        for target in node.targets
        if isinstance(target, ast.Name)
    }
    limits = (_limit_of(node, assigned) for node in nodes if _is_ordering(node))
    return min((limit for limit in limits if limit is not None), default=None)


def _name_called(node: ast.AST) -> str:
    called = node.func if isinstance(node, ast.Call) else None
    return called.attr if isinstance(called, ast.Attribute) else getattr(called, "id", "")


def _is_ordering(node: ast.AST) -> bool:
    if isinstance(node, ast.Compare):
        return isinstance(node.ops[0], _ORDERINGS)
    return _name_called(node).startswith(("assertLess", "assertGreater"))


def _limit_of(comparison: ast.AST, assigned: dict[str, ast.expr]) -> float | None:
    parts = list(ast.walk(comparison))
    left = dict(assigned)
    for part in parts:
        if isinstance(part, ast.Name) and part.id in left:
            parts += ast.walk(left.pop(part.id))
    if sum(_name_called(part) in _CLOCKS for part in parts) < 2:
        return None
    numbers: list[Any] = [part.value for part in parts if isinstance(part, ast.Constant)]
    return float(max((each for each in numbers if type(each) in (int, float)), default=0) or _ASSUMED_SECONDS)
