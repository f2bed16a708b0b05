"""testtools, whose `RunTest` keeps a test's exception and reports it after the clean-ups."""

from __future__ import annotations

from types import FrameType, FunctionType, TracebackType
from typing import Any

from _assertpoint.base.inspecting.frames import entries_of, hooked_frames, identify
from _assertpoint.base.inspecting.names import Scope, is_a, static_attribute
from _assertpoint.base.patching.hooks import inside
from _assertpoint.base.source import sources
from _assertpoint.base.tracking import session
from _assertpoint.libraries.facts import Fate, Library, Route, is_overridden, ours_if
from _assertpoint.libraries.unittest import is_runners_result

_RUNNING = ("_run_prepared_result", "_run_core", "_run_cleanups", "_run_user", "_got_user_exception")
_FAILING_HANDLERS = ("TestCase._report_failure", "TestCase._report_error")


def _run_user(frame: FrameType, exception: BaseException) -> Fate:
    runner = Scope.of(frame).resolve(("self",))
    result = static_attribute(runner, "result")
    while type(result).__name__ == "ExtendedToOriginalDecorator":
        result = static_attribute(result, "decorated")
    return ours_if(
        static_attribute(runner, "case") is session.test.case
        and is_runners_result(result)
        and not is_overridden(runner, _RUNNING, "testtools.runtest")
        and frame.f_back is not None
        and identify(frame.f_back)[0] == "testtools.runtest"
        and _is_reported_as_failure(exception, static_attribute(runner, "handlers"))
    )


def _is_reported_as_failure(exception: BaseException, handlers: object) -> bool:
    """A case can add handlers of its own, which may report any outcome."""
    if type(handlers) is not list or type(exception).__name__ == "MultipleExceptions":
        return False
    for classes, handler in handlers:
        if is_a(exception, classes):
            return type(handler) is FunctionType and handler.__qualname__ in _FAILING_HANDLERS
    return False


def _note_exceptions(module: Any, _: object) -> None:
    """Saves the exceptions. The runner gets only their text, and a run without a debugger has no guards."""

    def note(self: object, exc_info: Any) -> None:
        test, exception = session.test, exc_info[1]
        is_new = all(exception is not each for each in test.escaped)
        # This exception only repeats the failed expectations.
        is_forced = any(
            each.frame.f_code.co_name == "_raise_force_fail_error" for each in entries_of(exc_info[2])
        )
        if static_attribute(self, "case") is test.case and is_new and not is_forced:
            test.escaped.append(exception)

    inside(module.RunTest._got_user_exception, note)


def _note_expectations(module: Any, _: object) -> None:
    """A failed `expectThat` raises nothing.

    The pause waits for the report, because the test can still cancel the failure.
    """

    def note(self: object) -> None:
        error = Scope.of(next(hooked_frames())).resolve(("mismatch_error",))
        frame = next((each for each in hooked_frames() if sources.is_user(each.f_code.co_filename)), None)
        if frame and self is session.test.case and is_a(error, BaseException):
            traceback = TracebackType(None, frame, frame.f_lasti, frame.f_lineno)
            session.test.escaped.append(error.with_traceback(traceback))

    inside(module.TestCase.expectThat, {"self.force_failure = True": note})


LIBRARY = Library(
    # The only handler in this function is for `_SubTestAborted`, which is in `endings`.
    boundaries={("testtools.testcase", "_run_test_method"): lambda _: Route(None)},
    catchers={("testtools.runtest", "_run_user"): _run_user},
    endings=(("testtools.testcase", "_SubTestAborted"),),
    adaptations={"testtools.runtest": _note_exceptions, "testtools.testcase": _note_expectations},
    comparisons={("testtools.testcase", "assertEqual"): ("==", None)},
)
