"""Reports the exceptions that fail a test itself."""

from __future__ import annotations

from collections import deque

from _assertpoint import protocol
from _assertpoint.base.inspecting.names import is_a, leaves_of, members_of, static_attribute
from _assertpoint.base.tracking.tests import Test
from _assertpoint.deciding import jobs
from _assertpoint.deciding.report import GOES_ON, report, shielded
from _assertpoint.describing.capturing import CapturedException
from _assertpoint.libraries import known

_DEEPEST_CHAIN = 100

# pytest raises a shared fixture's exception again for every test that needs the fixture.
_from_setup: deque[BaseException] = deque(maxlen=16)


def is_failure(exception: BaseException) -> bool:
    return any(
        known.endings.isdisjoint((base.__module__, base.__name__) for base in type(leaf).__mro__)
        for leaf in leaves_of(exception)
    )


def kind_of(exception: BaseException, test: Test) -> protocol.FilterId:
    own = static_attribute(test.case, "failureException")
    classes = (AssertionError, own if is_a(own, type) else AssertionError)

    def is_assertion(leaf: BaseException) -> bool:
        return is_a(leaf, classes) or any(base.__name__ == "OutcomeException" for base in type(leaf).__mro__)

    return "assertion" if all(map(is_assertion, leaves_of(exception))) else "error"


def follows_from_seen(exception: BaseException, test: Test, *, by_context: bool, depth: int = 0) -> bool:
    """Whether the exception only wraps, or was caused by, an exception that has already paused."""
    if test.has_seen(exception) or any(exception is earlier for earlier in _from_setup):
        return True
    if depth > _DEEPEST_CHAIN:
        return False
    if members := members_of(exception):
        return all(
            follows_from_seen(each, test, by_context=by_context, depth=depth + 1)
            for each in filter(is_failure, members)
        )
    earlier = exception.__cause__
    if earlier is None and by_context:
        earlier = exception.__context__
    return earlier is not None and follows_from_seen(earlier, test, by_context=by_context, depth=depth + 1)


def fail(captured: CapturedException, *, by_context: bool) -> protocol.Decision:
    exception, test = captured.exception, captured.test
    jobs.disclose()
    test.has_failed = True
    is_duplicate = follows_from_seen(exception, test, by_context=by_context)
    decision = report(captured, "duplicate" if is_duplicate else "failure", jobs.relayed_from(exception))
    if decision.get("action") not in GOES_ON:
        test.seen.append(exception)
        if test.phase == "setup" and not is_duplicate:
            _from_setup.append(exception)
    return decision


def _is_cancellation(exception: BaseException) -> bool:
    """A cancellation ends a task quietly, but fails the test if it reaches the runner."""
    return type(exception).__name__ in ("CancelledError", "Cancelled")


def post_mortem(exception: BaseException, test: Test, *, is_duplicate: bool = False) -> None:
    """The last resort, for an exception that reached the runner without a pause."""

    def act() -> None:
        captured = CapturedException(exception, kind_of(exception, test))
        captured.test = test
        if is_duplicate:
            test.seen.append(exception)
        fail(captured, by_context=True)

    if not test.has_seen(exception) and (is_failure(exception) or _is_cancellation(exception)):
        shielded(act)
