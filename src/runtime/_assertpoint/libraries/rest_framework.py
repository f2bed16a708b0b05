"""Django REST framework's views raise again what its default exception handler does not know."""

from __future__ import annotations

from types import FrameType

from _assertpoint.base.inspecting.names import UNKNOWN, Scope
from _assertpoint.libraries.facts import Library, has_class, has_original

_METHODS = ("handle_exception", "get_exception_handler", "raise_uncaught_exception")


def _has_default_handler(scope: Scope) -> bool:
    """The settings keep a value as an attribute once it has been read."""
    handler = scope.resolve(("self", "settings", "EXCEPTION_HANDLER"))
    if handler is not UNKNOWN:
        return has_original(scope.resolve(("self", "settings")), "rest_framework", "EXCEPTION_HANDLER")
    chosen = scope.resolve(("self", "settings", "_user_settings"))
    return type(chosen) is dict and "EXCEPTION_HANDLER" not in chosen


def _unless_answered(scope: Scope, exception: BaseException) -> FrameType | None:
    is_answered = has_class(exception, "rest_framework", "APIException") or has_class(
        exception, "django", "Http404", "PermissionDenied"
    )
    is_default = has_original(scope.resolve(("self",)), "rest_framework", *_METHODS) and _has_default_handler(
        scope
    )
    return scope.frame if is_default and not is_answered else None


LIBRARY = Library(rethrowers={("rest_framework.views", "dispatch"): _unless_answered})
