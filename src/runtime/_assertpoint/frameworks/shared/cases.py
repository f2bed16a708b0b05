"""Follows a `unittest.TestCase` through its phases, whichever runner runs it."""

from __future__ import annotations

from typing import Any, Literal

from _assertpoint import protocol
from _assertpoint.base.inspecting.frames import hooked_frames
from _assertpoint.base.patching.hooks import Around, Hook, inside
from _assertpoint.base.patching.wrapping import after_import
from _assertpoint.base.tracking import session
from _assertpoint.base.tracking.tests import Place
from _assertpoint.deciding import jobs, watchers
from _assertpoint.deciding.failures import post_mortem
from _assertpoint.frameworks.shared import lifecycle
from _assertpoint.libraries.unittest import reports_to_runner


def install() -> None:
    after_import("unittest.case", lambda module: _follow(module.TestCase))


def _follow(kind: Any) -> None:
    """Hooks `run`, and not the private methods that `run` calls, because test cases override those."""
    phases: dict[str, protocol.Phase] = {
        "_callSetUp": "setup",
        "_callTestMethod": "call",
        "_callTearDown": "teardown",
    }
    inside(kind.run, {f"self.{method}(": _in_phase(phase) for method, phase in phases.items()})
    inside(kind.doCleanups, {"self._callCleanup(": _in_phase("teardown", returns=True)})


def _in_phase(phase: protocol.Phase, *, returns: bool = False) -> Hook:
    """If `returns` is true, the earlier phase is restored afterwards: a test can call `doCleanups` itself."""

    def hook(self: object) -> Around:
        test = session.test
        if self is not test.case:
            return
        outer, test.phase = test.phase, phase
        if phase == "setup":
            watchers.capture_begins()
        exception = yield None
        if (
            exception is not None
            and reports_to_runner(self)
            and test.is_failed_by(exception, next(hooked_frames()))
        ):
            post_mortem(exception, test)
        if phase == "call":
            lifecycle.end_step()
            jobs.collect()
        test.phase = outer if returns else phase

    return hook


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


def place_of(function: Any) -> Place | None:
    code = getattr(unwrap(function), "__code__", None)
    return (code.co_filename, code.co_firstlineno, code.co_name) if code else None


def xfail_target(
    function: Any, name: str, owner: type | None, style: Literal["pytest", "unittest"]
) -> protocol.XfailTarget | None:
    function = unwrap(function)
    place = place_of(function)
    names = str(getattr(function, "__qualname__", "")).split(".")
    if place is None or names[-1] != name or "<locals>" in names:
        return None
    target: protocol.XfailTarget = {"style": style, "path": place[0], "names": names}
    if owner is not None and name not in vars(owner):
        target["inheritedBy"] = owner.__qualname__
    return target
