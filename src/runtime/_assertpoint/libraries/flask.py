"""Flask catches a view's exception twice. In a test, it raises again what no error handler takes."""

from __future__ import annotations

from types import FrameType
from typing import Any

from _assertpoint.base.inspecting.names import Scope, is_a, static_attribute
from _assertpoint.libraries.facts import Library, has_class, has_original


def _dictionary(app: object, name: str) -> dict[Any, Any] | None:
    value = static_attribute(app, name)
    return dict(dict.items(value)) if is_a(value, dict) else None


def _without_error_handler(scope: Scope, exception: BaseException) -> FrameType | None:
    app = scope.resolve(("self",))
    by_blueprint = _dictionary(app, "error_handler_spec")
    if by_blueprint is None or not has_original(app, "flask", "handle_user_exception", "_find_error_handler"):
        return None
    handled = (kind for by_code in by_blueprint.values() for kinds in by_code.values() for kind in kinds)
    is_handled = has_class(exception, "werkzeug", "HTTPException") or is_a(exception, tuple(handled))
    return None if is_handled else scope.frame


def _when_propagating(scope: Scope, exception: BaseException) -> FrameType | None:
    app = scope.resolve(("self",))
    config = _dictionary(app, "config") or {}
    chosen = config.get("PROPAGATE_EXCEPTIONS")
    is_testing = config.get("TESTING") is True or config.get("DEBUG") is True
    propagates = chosen is True or (chosen is None and is_testing)
    return scope.frame if propagates and has_original(app, "flask", "handle_exception") else None


def _views(scope: Scope) -> list[Any]:
    return list((_dictionary(scope.resolve(("self",)), "view_functions") or {}).values())


def _methods_of_view(scope: Scope) -> list[Any]:
    return [scope.resolve(name) for name in (("meth",), ("self", "dispatch_request"))]


LIBRARY = Library(
    rethrowers={
        ("flask.app", "full_dispatch_request"): _without_error_handler,
        ("flask.app", "wsgi_app"): _when_propagating,
    },
    callees={
        ("flask.app", "dispatch_request"): _views,
        ("flask.app", "preprocess_request"): lambda scope: [scope.resolve(("before_func",))],
        ("flask.views", "view"): _methods_of_view,
        ("flask.views", "dispatch_request"): _methods_of_view,
    },
)
