"""Twisted: trial's test cases, and the path of an exception along a chain of Deferreds."""

from __future__ import annotations

from types import CoroutineType, FrameType, FunctionType, GeneratorType, MethodType
from typing import Any

from _assertpoint.base.inspecting.frames import frames_from, identify
from _assertpoint.base.inspecting.names import (
    UNKNOWN,
    Scope,
    class_attribute,
    instance_dict,
    static_attribute,
)
from _assertpoint.base.tracking import session
from _assertpoint.libraries.facts import Fate, Library, Route, is_overridden, ours_if
from _assertpoint.libraries.twisted_returns import only_returns
from _assertpoint.libraries.unittest import is_runners_result

_DEFER, _UTILS = "twisted.internet.defer", "twisted.internet.utils"
_SYNC, _ASYNC = "twisted.trial._synctest", "twisted.trial._asynctest"

#: The methods with which trial turns an exception into an outcome.
_JUDGING = (
    *("_run", "_runFixturesAndTest", "_runCleanups", "getTodo", "_ebDeferTestMethod"),
    *("_deferSetUp", "_deferSetUpAndRun", "_deferTearDown", "_deferRunCleanups"),
)
#: These functions return their callee's Deferred, and add no errback that could swallow a failure.
_RETURNING = {
    *((_DEFER, name) for name in ("_cancellableInlineCallbacks", "unwindGenerator", "maybeDeferred")),
    *((_DEFER, name) for name in ("fromCoroutine", "ensureDeferred", "addCallback")),
    (_UTILS, "runWithWarningsSuppressed"),
}
#: These errbacks pass their failure on.
_PASSING = {
    (_DEFER, "_failthru"),
    (_DEFER, "passthru"),
    (_UTILS, "_resetWarningFilters"),
    (_ASYNC, "<lambda>"),
}
#: Before trial used coroutines, it reported failures from these errbacks.
_OLDER_ERRBACKS = {(_ASYNC, f"_ebDefer{step}") for step in ("SetUp", "TestMethod", "TearDown")}
_LONGEST_CHAIN = 100


def _in_trial(frame: FrameType) -> Fate:
    """The frame runs a method of trial that reports the exceptions it catches to `result`."""
    scope = Scope.of(frame)
    return _reported_by(scope.resolve(("self",)), scope.resolve(("result",)))


def _reported_by(case: object, result: object) -> Fate:
    if type(result).__name__ == "PyUnitResultAdapter":
        result = static_attribute(result, "original")
    return ours_if(
        case is session.test.case
        and is_runners_result(result)
        and not is_overridden(case, _JUDGING, "twisted.trial.")
        and not _may_be_todo(case)
    )


def _may_be_todo(case: object) -> bool:
    parents = static_attribute(case, "_parents")
    if type(parents) is not list:
        return True
    owners = (each.__func__ if type(each) is MethodType else each for each in parents)
    todos = (instance_dict(each).get("todo", class_attribute(type(each), "todo")) for each in owners)
    return any(todo is not UNKNOWN and todo is not None for todo in todos)


def _in_maybe_deferred(frame: FrameType) -> Fate:
    return _returned_to(frame.f_back)


def _in_inline_callbacks(frame: FrameType) -> Fate | Route:
    return _along_chain(Scope.of(frame).resolve(("status", "deferred"))) or _returned_to(frame.f_back)


def _in_callback(frame: FrameType) -> Fate | Route:
    scope = Scope.of(frame)
    deferred = scope.resolve(("current",))
    if fate := _along_chain(deferred):
        return fate
    # A Deferred that already has a result runs a new callback at once, before an errback can be added.
    adding = frame.f_back
    if adding and identify(adding) == (_DEFER, "addCallbacks"):
        # In older releases, `addCallback` calls `addCallbacks`.
        adding = adding.f_back
    is_added = adding and identify(adding) == (_DEFER, "addCallback") and deferred is scope.resolve(("self",))
    return _returned_to(adding, deferred) if is_added else Fate.HANDLED


def _along_chain(deferred: object) -> Fate | Route | None:
    """Follows the errbacks, or returns None if there are none.

    Errbacks can only be appended, so the chain up to trial's errback cannot change.
    """
    through: list[FrameType] = []
    for step in range(_LONGEST_CHAIN):
        errback = _first_errback_of(deferred)
        if errback is None:
            return Fate.HANDLED if step else None
        function, arguments = errback
        if _name_of(function) == (_DEFER, "_gotResultInlineCallbacks"):
            frames = _waiting_in(arguments[1])
            for frame in frames or ():
                if identify(frame)[0] == _ASYNC:
                    return Route(_in_trial(frame), tuple(through))
                through.append(frame)
            deferred = static_attribute(arguments[2], "deferred") if frames else UNKNOWN
        elif type(function) is MethodType and _name_of(function.__func__) in _OLDER_ERRBACKS:
            return Route(_reported_by(function.__self__, arguments[-1]), tuple(through))
        elif _is_continuation(function) and static_attribute(arguments[0], "paused") == 1:
            deferred = arguments[0]
        else:
            break
    return Fate.HANDLED


def _first_errback_of(deferred: object) -> tuple[object, tuple[Any, ...]] | None:
    """Returns the first errback and its arguments, skipping errbacks that only pass a failure on."""
    own = instance_dict(deferred)
    pairs = own.get("_callbacks", own.get("callbacks"))
    if type(pairs) is not list:
        return UNKNOWN, ()
    errbacks = (errback[:2] for _, errback in pairs)
    return next((each for each in errbacks if _name_of(each[0]) not in _PASSING), None)


def _name_of(function: object) -> tuple[str, str] | None:
    return (function.__module__, function.__name__) if type(function) is FunctionType else None


def _is_continuation(function: object) -> bool:
    return type(function).__module__ == _DEFER and static_attribute(function, "_name_") == "_CONTINUE"


def _waiting_in(routine: Any) -> list[FrameType] | None:
    """The frames of a suspended generator or coroutine, innermost first. None if some are hidden."""
    frames: list[FrameType] = []
    while routine is not None:
        if type(routine) is GeneratorType:
            frame, routine = routine.gi_frame, routine.gi_yieldfrom
        elif type(routine) is CoroutineType:
            frame, routine = routine.cr_frame, routine.cr_await
        else:
            return frames if type(routine).__module__ == _DEFER else None
        if frame is None:
            return None
        if identify(frame)[0] != _DEFER:
            frames.insert(0, frame)
    return frames


def _returned_to(frame: FrameType | None, deferred: object = None) -> Fate:
    """Follows a Deferred that has failed before it was returned, up the stack to trial."""
    if session.test.case is None:
        return Fate.HANDLED
    callee = ""
    for each in frames_from(frame):
        if identify(each) == (_ASYNC, "_run"):
            return _in_trial(each)
        if identify(each) not in _RETURNING and not only_returns(each, callee == "addCallback", deferred):
            break
        callee = each.f_code.co_name
    return Fate.HANDLED


LIBRARY = Library(
    boundaries={
        (_SYNC, "_run"): _in_trial,
        (_SYNC, "_runCleanups"): _in_trial,
        # The handler in this function re-raises the exception through `sys.exc_info`.
        (_UTILS, "runWithWarningsSuppressed"): lambda _: Route(None),
        (_DEFER, "maybeDeferred"): _in_maybe_deferred,
        (_DEFER, "_inlineCallbacks"): _in_inline_callbacks,
        (_DEFER, "_runCallbacks"): _in_callback,
    },
    endings=((_DEFER, "_DefGen_Return"),),
)
