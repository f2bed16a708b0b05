"""Reports an exception while its frame is still running, once it is certain to fail something."""

from __future__ import annotations

from itertools import islice
from types import FrameType, TracebackType

from _assertpoint import protocol
from _assertpoint.base import settings
from _assertpoint.base.inspecting.frames import frames_from, is_our_frame
from _assertpoint.base.inspecting.names import Scope, is_a
from _assertpoint.base.patching.planting import Planted, plain_compilers
from _assertpoint.base.source import sources, versions
from _assertpoint.base.source.excerpts import statement_in
from _assertpoint.base.source.sites import Site
from _assertpoint.base.source.syntax import is_repeatable
from _assertpoint.base.tracking import session
from _assertpoint.base.tracking import work as works
from _assertpoint.base.tracking.tests import Test
from _assertpoint.debugger import tracing
from _assertpoint.deciding import due, failures, raise_site, retrying, watchers
from _assertpoint.deciding.report import GOES_ON, MOST_BACKGROUND_EXCEPTIONS, has_room, report, shielded
from _assertpoint.describing import comparison
from _assertpoint.describing.capturing import CapturedException
from _assertpoint.fate import caught, managers
from _assertpoint.fate.propagation import Propagation
from _assertpoint.fate.stack import Forecast, fate_of, is_transparent
from _assertpoint.libraries.facts import Effect, Fate

_MOST_SWALLOWED = 100
#: The longest cycle of mutually recursive functions that is recognized, in frames.
_LONGEST_CYCLE = 20
#: Python reports the end of an iteration even when a `for` loop catches it.
_LEFT_TO_GUARDS = (RecursionError, StopIteration, StopAsyncIteration)


def statement_failed(exception: BaseException, frame: FrameType, site: Site) -> protocol.Decision:
    """Returns the adapter's decision, which is empty if the exception should simply propagate."""
    if chosen := due.take(frame, site):
        decision = chosen
        retrying.end()
    elif not failures.is_failure(exception) or _is_unwinding_recursion(exception, frame):
        return {}
    else:
        decided = shielded(lambda: _report_if_certain(exception, frame, site))
        decision = decided or {}
    if decision.get("action") == "retry":
        retrying.begin(frame, decision)
    elif decision.get("step"):
        tracing.stop_at_next_line(frame, is_step=True)
    return decision


def edited_statement_failed(exception: BaseException, frame: FrameType, site: Site) -> protocol.Decision:
    """An edited statement runs in its own frame. Shows the failure in the original `frame` instead."""
    traceback = exception.__traceback__
    while traceback and is_our_frame(traceback.tb_frame):
        traceback = traceback.tb_next
    if traceback:
        comparison.stands_in(traceback.tb_frame, frame)
    below = traceback and traceback.tb_next
    BaseException.with_traceback(exception, TracebackType(below, frame, frame.f_lasti, frame.f_lineno))
    # The earlier failure has been dealt with, so remove it from the chain.
    context = exception.__context__
    if context is not None and context.__traceback__ and context.__traceback__.tb_frame is frame:
        exception.__context__ = context.__context__
    return statement_failed(exception, frame, site)


def application_raised(exception: BaseException, frame: FrameType) -> None:
    """Pauses before the clean-ups run between this frame, which has no guards, and the test's frame."""
    if due.is_decided(exception) or is_a(exception, _LEFT_TO_GUARDS) or not failures.is_failure(exception):
        return
    guarded = next((each for each in frames_from(frame) if _has_guards(each) or is_transparent(each)), None)
    if guarded and not _has_guards(guarded):
        # The handlers of a runner or an import can be ignored only when they are above test code.
        return
    shielded(lambda: _report_ahead_of_guard(exception, frame, guarded))


def _report_ahead_of_guard(exception: BaseException, frame: FrameType, guarded: FrameType | None) -> None:
    if forecast := _certain_failure(exception, frame, None):
        _report_for_guard(forecast, guarded)


def _report_for_guard(forecast: Forecast, guarded: FrameType | None) -> None:
    guarded = guarded or next(filter(_has_guards, forecast.path), None)
    decision = _report(forecast, guarded, guarded and _site_in(guarded))
    if decision and guarded and decision.get("action") in GOES_ON:
        due.keep(guarded, forecast.propagation.exception, decision)


def _has_guards(frame: FrameType) -> bool:
    code = frame.f_code
    return code.co_filename in plain_compilers and any(isinstance(each, Planted) for each in code.co_consts)


def _site_in(frame: FrameType) -> Site | None:
    """The site of the guard that the exception will reach."""
    version = versions.earlier_version_of(frame.f_code)
    path = frame.f_code.co_filename
    statement = statement_in(path, version.source if version else versions.source_of(path), frame.f_lineno)
    if statement is None:
        return None
    return Site(
        statement.lineno,
        statement.col_offset,
        is_repeatable(statement),
        is_with=False,
        last_line=statement.lineno,
        clean_up=None,
    )


def _is_unwinding_recursion(exception: BaseException, frame: FrameType) -> bool:
    """Predicting the fate in each of a thousand recursive frames would take too long."""
    if not is_a(exception, RecursionError):
        return False
    return any(each.f_code is frame.f_code for each in islice(frames_from(frame.f_back), _LONGEST_CYCLE))


def _report_if_certain(exception: BaseException, frame: FrameType, site: Site) -> protocol.Decision | None:
    forecast = _certain_failure(exception, frame, site)
    return forecast and _report(forecast, frame, site)


def _report(forecast: Forecast, guarded: FrameType | None, site: Site | None) -> protocol.Decision | None:
    """Skip and Retry act on the statement at `site`, in `guarded`."""
    exception, frame = forecast.propagation.exception, forecast.path[0]
    fails_test = forecast.fate is Fate.FAILS_TEST
    kind = failures.kind_of(exception, works.current().owner()) if fails_test else "background"
    captured = CapturedException(exception, kind)
    captured.happens_in(frame, forecast.frame, forecast.path)
    captured.frame, captured.site = guarded or frame, site
    captured.is_wrapped = forecast.propagation.is_wrapped
    captured.has_missed_edit = retrying.end(guarded)
    by_context = bool(site and site.is_with)
    if fails_test:
        return failures.fail(captured, by_context=by_context)
    return _report_in_background(captured, forecast.fate, by_context=by_context)


def _certain_failure(exception: BaseException, frame: FrameType, site: Site | None) -> Forecast | None:
    """None if the exception may still be handled. `site` is None in application code, which has no guards."""
    work = works.current()
    test = work.owner()
    # Only an assertion pauses a job. Check that first: reading source files is slow, and would let other
    # threads overtake this thread.
    if test.has_seen(exception) or (work.job and failures.kind_of(exception, test) != "assertion"):
        return None
    forecast = fate_of(exception, frame, site and (site.line, site.column))
    fate, runner, propagation, is_caught, _ = forecast
    if fate is Fate.HANDLED:
        if is_caught and site is None:
            caught.remember(exception, frame, runner)
        if propagation.leaves_case:
            test.escaped[:] = [exception]
        if site and propagation.maybe_kept and failures.kind_of(exception, test) == "assertion":
            _keep(exception, test)
        return None
    if _ends_quietly(exception, fate):
        return None
    if fate is Fate.FAILS_TEST and not _is_sure_to_fail(test, propagation, runner):
        return None
    return None if site is None and propagation.is_wrapped else forecast


def _report_in_background(
    captured: CapturedException, fate: Fate, *, by_context: bool
) -> protocol.Decision | None:
    exception, test = captured.exception, captured.test
    if fate is Fate.ENDS_THREAD and watchers.is_watched_by_test(captured.work):
        return None
    if test.background_count >= MOST_BACKGROUND_EXCEPTIONS or not has_room(test):
        return None
    role: protocol.Role = "undecided" if fate is Fate.ENDS_JOB else "failure"
    if failures.follows_from_seen(exception, test, by_context=by_context):
        role = "duplicate"
    decision = report(captured, role, captured.work.job)
    if decision.get("action") in GOES_ON:
        test.background_count -= 1
    else:
        test.seen.append(exception)
    return decision


def _ends_quietly(exception: BaseException, fate: Fate) -> bool:
    return is_a(exception, SystemExit) and (fate is not Fate.FAILS_TEST or session.test.id is None)


def _is_sure_to_fail(test: Test, propagation: Propagation, runner: FrameType | None) -> bool:
    # An xfail marker for another exception class could match the replacement exception.
    if propagation.maybe_replaced and test.expects(None):
        return False
    return test.is_failed_by(propagation.exception, runner)


def _keep(exception: BaseException, test: Test) -> None:
    """Keeps the exception only if its traceback has just the running frame, so no ended frame stays alive."""
    traceback = exception.__traceback__
    if traceback and traceback.tb_next is None and len(test.swallowed) < _MOST_SWALLOWED:
        if all(exception is not kept for kept in test.swallowed):
            test.swallowed.append(exception)


def exception_traced(exception: BaseException, frame: FrameType) -> None:
    """For `atRaise` and `caught`: the tracer calls this in each frame that an exception reaches."""
    if not sources.is_user(frame.f_code.co_filename) or not failures.is_failure(exception):
        return

    def act() -> None:
        test = works.current().owner()
        if not due.is_decided(exception) and (forecast := raise_site.recognize(exception, frame, test)):
            failing = forecast._replace(fate=Fate.FAILS_TEST, frame=None)
            _report_for_guard(failing, next(filter(_has_guards, frames_from(frame)), None))
        elif "caught" in settings.policy["filters"] and _is_caught_in(frame, exception):
            captured = CapturedException(exception, "caught")
            captured.happens_in(frame, None)
            report(captured, "undecided")

    shielded(act)


def _is_caught_in(frame: FrameType, exception: BaseException) -> bool:
    return Propagation(exception, managers.effect_of_item).through(Scope.of(frame)) is Effect.CAUGHT
