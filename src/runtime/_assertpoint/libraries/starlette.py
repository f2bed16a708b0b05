"""Starlette, and so FastAPI. The test client runs the application in another thread, and waits for it."""

from __future__ import annotations

import sys
from types import FrameType

from _assertpoint.base.inspecting.frames import frames_from, identify
from _assertpoint.base.inspecting.names import Scope, is_a
from _assertpoint.libraries.facts import Effect, Fate, Library, Route, has_class

_CLIENT = "starlette.testclient"


def _without_exception_handler(scope: Scope, exception: BaseException) -> FrameType | None:
    handlers = scope.resolve(("exception_handlers",))
    if type(handlers) is not dict or scope.resolve(("response_started",)) is not False:
        return None
    classes = tuple(kind for kind in handlers if is_a(kind, type))
    return (
        None
        if has_class(exception, "starlette", "HTTPException") or is_a(exception, classes)
        else scope.frame
    )


def _after_error_page(scope: Scope, exception: BaseException) -> FrameType | None:
    return scope.frame if scope.resolve(("response_started",)) is False else None


def _when_raising(scope: Scope, exception: BaseException) -> FrameType | None:
    return scope.frame if scope.resolve(("self", "raise_app_exceptions")) is True else None


def _has_sent(transport: Scope, portal: Scope) -> bool:
    """Whether the portal's call is this transport's request. Newer releases wrap the call in `run_app`."""
    arguments = portal.resolve(("args",))
    if type(arguments) is tuple and arguments:
        return type(arguments[0]) is dict and arguments[0] is transport.resolve(("scope",))
    function = portal.resolve(("func",))
    return callable(function) and function is transport.resolve(("run_app",))


def _to_waiting_client(portal: FrameType) -> Fate | Route:
    for top in sys._current_frames().values():
        own = (each for each in frames_from(top) if identify(each)[0] == _CLIENT)
        transport = next((Scope.of(each) for each in own if each.f_code.co_name == "handle_request"), None)
        if transport is None or not _has_sent(transport, Scope.of(portal)):
            continue
        # Only `request` reads the whole response. With `stream`, the exception may come in a later statement.
        caller = next(own, None)
        is_raised = transport.resolve(("self", "raise_server_exceptions")) is True
        if is_raised and caller and caller.f_code.co_name == "request":
            return Route(caller, may_be_replaced=True)
    return Fate.HANDLED


LIBRARY = Library(
    boundaries={
        ("anyio.from_thread", "_call_func"): _to_waiting_client,
    },
    rethrowers={
        ("starlette._exception_handler", "wrapped_app"): _without_exception_handler,
        ("starlette.middleware.errors", "__call__"): _after_error_page,
        # Its blocks only close streams, and take a cancellation.
        (_CLIENT, "run_app"): lambda scope, _: scope.frame,
        ("httpx._transports.asgi", "handle_async_request"): _when_raising,
    },
    manager_factories={("fastapi.telemetry._api", "_operation"): Effect.PASSES},
)
