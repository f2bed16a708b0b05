"""Detects whether a plugin may still change a failure's outcome, for example by running the test again."""

from __future__ import annotations

import dis
from functools import cache
from types import CodeType, FrameType, FunctionType
from typing import Any, NamedTuple

from _assertpoint.base.inspecting.frames import frames_from, identify
from _assertpoint.base.inspecting.names import Scope, is_a
from _assertpoint.base.patching.planting import codes_in
from _assertpoint.libraries import known

_OURS_AND_PYTESTS = ("_assertpoint", "_pytest", "pluggy")
_READING_MARKS = {"get_closest_marker", "iter_markers", "own_markers", "keywords"}
_ASKING_FOR_CLASS = {"errisinstance", "isinstance", "issubclass"}
_REPORTING = {("_pytest.runner", "from_call"), ("_pytest.runner", "call_and_report")}


class _OutcomeHook(NamedTuple):
    """The markers and exception classes that an outcome-changing hook checks. Empty means any."""

    marks: frozenset[str]
    classes: tuple[type, ...]


def outcome_may_change(item: Any, attempt: int, exception: BaseException) -> bool:
    hooks = item.ihook
    for hook in (hooks.pytest_runtest_protocol, hooks.pytest_runtest_makereport):
        for implementation in hook.get_hookimpls():
            function = getattr(implementation.function, "__func__", implementation.function)
            plugin = str(getattr(function, "__module__", "")).partition(".")[0]
            if plugin in known.lets_failure_stand:
                if not known.lets_failure_stand[plugin](item, attempt):
                    return True
            elif plugin not in _OURS_AND_PYTESTS and type(function) is FunctionType:
                if (change := _outcome_hook(function)) and _applies(change, item, exception):
                    return True
    return False


def is_report_withheld(frame: FrameType | None) -> bool:
    """Whether an unknown plugin runs this phase, and decides later what to report."""
    frames = list(frames_from(frame))
    start = next((index for index, each in enumerate(frames) if identify(each) in _REPORTING), len(frames))
    for each in frames[start:]:
        module, function = identify(each)
        if (
            function == "call_and_report"
            and module == "_pytest.runner"
            and Scope.of(each).resolve(("log",)) is True
        ):
            return False
        if (plugin := module.partition(".")[0]) not in _OURS_AND_PYTESTS:
            return plugin not in known.lets_failure_stand
    return False


def _applies(change: _OutcomeHook, item: Any, exception: BaseException) -> bool:
    is_marked = not change.marks or any(mark.name in change.marks for mark in item.iter_markers())
    return is_marked and (not change.classes or is_a(exception, change.classes))


@cache
def _outcome_hook(function: FunctionType) -> _OutcomeHook | None:
    """None unless the hook, or a helper in its module, sets an outcome other than `failed`."""
    scope = Scope(function.__code__, function.__globals__)
    own = codes_in(function.__code__)
    called = (scope.resolve((name,)) for code in own for name in code.co_names)
    helpers = [
        each for each in called if type(each) is FunctionType and each.__globals__ is function.__globals__
    ]
    codes = [*own, *(code for helper in helpers for code in codes_in(helper.__code__))]
    if not any(map(_sets_outcome, codes)):
        return None
    names = {name for code in codes for name in code.co_names}
    values = [scope.resolve((name,)) for name in names]
    texts = {constant for code in codes for constant in (*code.co_consts, *values) if type(constant) is str}
    classes = [each for each in values if is_a(each, type) and issubclass(each, BaseException)]
    return _OutcomeHook(
        frozenset(texts if names & _READING_MARKS and not classes else ()),
        tuple(classes if names & _ASKING_FOR_CLASS and not names & _READING_MARKS else ()),
    )


def _sets_outcome(code: CodeType) -> bool:
    instructions = list(dis.get_instructions(code))
    return any(
        each.opname == "STORE_ATTR"
        and each.argval == "outcome"
        and instructions[index - 2].argval != "failed"
        for index, each in enumerate(instructions)
    )
