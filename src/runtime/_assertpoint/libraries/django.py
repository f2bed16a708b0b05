"""Django's test cases, and its test client, which raises a view's exception again after the response."""

from __future__ import annotations

import sys
from types import FrameType

from _assertpoint.base.inspecting.frames import frames_from, identify
from _assertpoint.base.inspecting.names import Scope, static_attribute
from _assertpoint.base.inspecting.variables import local_variables
from _assertpoint.base.tracking import session
from _assertpoint.libraries.facts import Fate, Library, has_class, has_original
from _assertpoint.libraries.unittest import in_test_case

#: Django answers these with a status of 4xx, and does not raise them again.
_ANSWERED = ("Http404", "PermissionDenied", "MultiPartParserError", "BadRequest", "SuspiciousOperation")


def _async_test(frame: FrameType) -> Fate:
    """Django runs an `async def` test through `async_to_sync`, which other code can use too."""
    case = session.test.case
    method = getattr(case, getattr(case, "_testMethodName", ""), None)
    is_test = method is not None and local_variables(frame).get("self") is method
    return Fate.FAILS_TEST if is_test else Fate.HANDLED


def _raised_by_client(scope: Scope, exception: BaseException) -> FrameType | None:
    module = sys.modules.get("django.core.handlers.exception")
    if has_class(exception, "django", *_ANSWERED) or not has_original(
        module, "django", "response_for_exception"
    ):
        return None
    requests = (
        each for each in frames_from(scope.frame) if identify(each) == ("django.test.client", "request")
    )
    request = next(requests, None)
    client = request and Scope.of(request).resolve(("self",))
    is_raised = static_attribute(client, "raise_request_exception") is True
    return (
        request if is_raised and has_original(client, "django", "store_exc_info", "check_exception") else None
    )


def _without_exception_middleware(scope: Scope, exception: BaseException) -> FrameType | None:
    methods = scope.resolve(("self", "_exception_middleware"))
    return scope.frame if type(methods) is list and not methods else None


LIBRARY = Library(
    boundaries={
        ("asgiref.sync", "main_wrap"): _async_test,
        ("django.test.testcases", "_setup_and_call"): in_test_case,
    },
    rethrowers={
        ("django.core.handlers.exception", "inner"): _raised_by_client,
        ("django.core.handlers.base", "_get_response"): _without_exception_middleware,
    },
)
