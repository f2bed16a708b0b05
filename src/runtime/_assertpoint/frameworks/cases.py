"""Follows a `unittest.TestCase` through its phases, whichever runner runs it."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import Any

from _assertpoint.background import jobs
from _assertpoint.channel import Message
from _assertpoint.patching import after_import
from _assertpoint.reporting.failures import post_mortem
from _assertpoint.session import Phase, session

# unittest and pytest both leave the frames of such a module out of their reports.
__unittest = True

_PHASES: dict[str, Phase] = {
    "_callSetUp": "setup",
    "_callTestMethod": "call",
    "_callTearDown": "teardown",
    "_callCleanup": "teardown",
}


def install() -> None:
    after_import("unittest.case", lambda module: _follow(module.TestCase))
    after_import("unittest.async_case", lambda module: _follow(module.IsolatedAsyncioTestCase))


def _follow(kind: type) -> None:
    for name, phase in _PHASES.items():
        setattr(kind, name, _in_phase(vars(kind)[name], phase))


def _in_phase(original: Callable[..., Any], phase: Phase) -> Callable[..., Any]:
    @wraps(original)
    def call(case: Any, /, *args: Any, **kwargs: Any) -> Any:
        test = session.test
        if case is not test.case:
            return original(case, *args, **kwargs)
        outer, test.phase = test.phase, phase
        try:
            return original(case, *args, **kwargs)
        except BaseException as exception:
            if not test.expects(exception):
                post_mortem(exception, test)
            raise
        finally:
            if phase == "call":
                jobs.collect()
            # A test can call `doCleanups` itself.
            test.phase = outer if original.__name__ == "_callCleanup" else phase

    return call


def method_of(case: Any) -> Any:
    return getattr(type(case), getattr(case, "_testMethodName", ""), None)


def expects_failure(case: Any) -> bool:
    flag = "__unittest_expecting_failure__"
    return getattr(case, flag, False) is True or getattr(method_of(case), flag, False) is True


def unwrap(function: Any) -> Any:
    """The function as it is written in the source, under its decorators."""
    for _ in range(100):
        inner = getattr(function, "__wrapped__", None) or getattr(
            getattr(function, "hypothesis", None), "inner_test", None
        )
        if inner is None:
            break
        function = inner
    return getattr(function, "__func__", function)


def place_of(function: Any) -> tuple[str, int, str] | None:
    code = getattr(unwrap(function), "__code__", None)
    return (code.co_filename, code.co_firstlineno, code.co_name) if code else None


def xfail_target(function: Any, name: str, owner: type | None, style: str) -> Message | None:
    function = unwrap(function)
    place = place_of(function)
    names = str(getattr(function, "__qualname__", "")).split(".")
    if place is None or names[-1] != name or "<locals>" in names:
        return None
    target: Message = {"style": style, "path": place[0], "names": names}
    if owner is not None and name not in vars(owner):
        target["inheritedBy"] = owner.__qualname__
    return target
