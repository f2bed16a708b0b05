"""Detects whether a test itself checks what Python reports about a background exception."""

from __future__ import annotations

import re
import sys
import threading
from functools import partial
from io import StringIO
from types import FunctionType, MethodType

from _assertpoint.base import settings
from _assertpoint.base.hints import Any
from _assertpoint.base.inspecting.names import is_a, static_attribute
from _assertpoint.base.source import sources, warning_filters
from _assertpoint.base.tracking import session
from _assertpoint.base.tracking import work as works


class _Baseline:
    """The hook and the stream that the runner had installed."""

    hook: object = threading.excepthook
    stderr: object = sys.stderr


def test_begins() -> None:
    _Baseline.hook = threading.excepthook
    capture_begins()


def capture_begins() -> None:
    _Baseline.stderr = sys.stderr


def is_watched_by_test(work: works.Work) -> bool:
    if settings.options["framework"] == "program" or work.owner() is not session.test:
        return False
    hook = threading.excepthook
    if hook is threading.__excepthook__ and _captures_stderr():
        return True
    return _is_hook_of_test(hook) or _expects_warning()


def captures_log(logger: Any) -> bool:
    """Whether the test has replaced this logger, or added a handler. For `caplog`, see `jobs`."""
    if "error" in vars(logger) or _is_mock(logger):
        return True
    handlers = []
    while logger is not None:
        handlers += logger.handlers
        logger = logger.parent if logger.propagate else None
    return any(map(_is_handler_of_test, handlers)) if handlers else _captures_stderr()


def _is_handler_of_test(handler: object) -> bool:
    module = type(handler).__module__
    if module == "logging":
        return is_a(static_attribute(handler, "stream"), StringIO)
    return module == "unittest._log" or _is_mock(handler) or is_test_code(static_attribute(handler, "emit"))


def _is_mock(value: object) -> bool:
    return any(base.__name__ == "NonCallableMock" for base in type(value).__mro__)


def _captures_stderr() -> bool:
    is_readable = is_a(sys.stderr, StringIO) or _is_mock(sys.stderr)
    return is_readable and sys.stderr is not _Baseline.stderr and session.test.id is not None


def _function_of(hook: Any) -> Any:
    return hook.func if type(hook) is partial else hook.__func__ if type(hook) is MethodType else hook


def is_test_code(hook: object) -> bool:
    function = _function_of(hook)
    return type(function) is FunctionType and sources.is_test(function.__code__.co_filename)


def _is_hook_of_test(hook: Any) -> bool:
    function = _function_of(hook)
    if type(function) is FunctionType and sources.is_user(function.__code__.co_filename):
        return is_test_code(function)
    module = function.__module__ if type(function) is FunctionType else type(function).__module__
    is_runners = hook is threading.__excepthook__ or str(module).startswith("_pytest")
    return not is_runners and hook is not _Baseline.hook


def _expects_warning() -> bool:
    warning = getattr(sys.modules.get("pytest"), "PytestUnhandledThreadExceptionWarning", None)
    if warning is None or settings.options["framework"] != "pytest":
        return False
    text = f"Exception in thread {works.whereabouts().thread}"
    for action, message, category, module, _ in list(warning_filters.of_test()):
        patterns = ((message, text), (module, "_pytest.threadexception"))
        if issubclass(warning, category) and all(re.match(wanted or "", own) for wanted, own in patterns):
            return action == "ignore" or (category is warning and action != "error")
    return False
