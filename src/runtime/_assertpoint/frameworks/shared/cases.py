"""Follows a `unittest.TestCase` through its phases, whichever runner runs it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from _assertpoint.base.channel import Message
from _assertpoint.base.patching import after_import
from _assertpoint.base.session import Phase, session
from _assertpoint.deciding import jobs
from _assertpoint.deciding.failures import post_mortem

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
        setattr(kind, name, _InPhase(vars(kind)[name], phase))


class _InPhase:
    """A descriptor, so that a case which a test runs by itself gets no further frame on its stack."""

    def __init__(self, original: Any, phase: Phase) -> None:
        self._original = original
        self._phase = phase

    def __get__(self, case: Any, kind: type | None = None) -> Any:
        method = self._original.__get__(case, kind)
        return partial(self._call, method) if case is not None and case is session.test.case else method

    def _call(self, method: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
        test = session.test
        outer, test.phase = test.phase, self._phase
        try:
            return method(*args, **kwargs)
        except BaseException as exception:
            if not test.expects(exception):
                post_mortem(exception, test)
            raise
        finally:
            if self._phase == "call":
                jobs.collect()
            # A test can call `doCleanups` itself.
            test.phase = outer if method.__name__ == "_callCleanup" else self._phase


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
