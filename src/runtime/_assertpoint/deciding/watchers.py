"""Tells whether a test itself looks at the exceptions of its threads."""

from __future__ import annotations

import re
import sys
import threading
import warnings

from _assertpoint.base import sources
from _assertpoint.base import work as works
from _assertpoint.base.hints import Any
from _assertpoint.base.session import session


class _Baseline:
    hook: object = threading.excepthook


def test_begins() -> None:
    _Baseline.hook = threading.excepthook


def is_watched_by_test(work: works.Work) -> bool:
    if session.options["framework"] == "program" or work.owner() is not session.test:
        return False
    return _is_hook_of_test(threading.excepthook) or _expects_warning()


def _is_hook_of_test(hook: Any) -> bool:
    function = getattr(hook, "func", hook)
    path = getattr(getattr(function, "__code__", None), "co_filename", None)
    if isinstance(path, str) and sources.is_user(path):
        return sources.is_test(path)
    is_runners = hook is threading.__excepthook__ or str(getattr(function, "__module__", "")).startswith(
        "_pytest"
    )
    return not is_runners and hook is not _Baseline.hook


def _expects_warning() -> bool:
    warning = getattr(sys.modules.get("pytest"), "PytestUnhandledThreadExceptionWarning", None)
    if warning is None or session.options["framework"] != "pytest":
        return False
    text = f"Exception in thread {works.whereabouts()['thread']}"
    for action, message, category, module, _ in list(warnings.filters):
        patterns = ((message, text), (module, "_pytest.threadexception"))
        if issubclass(warning, category) and all(re.match(wanted or "", own) for wanted, own in patterns):
            return action == "ignore" or (category is warning and action != "error")
    return False
