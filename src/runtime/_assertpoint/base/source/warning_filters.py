"""The warning filters. On a free-threaded build, each context has its own."""

from __future__ import annotations

import sys
import warnings
from _thread import get_ident

from _assertpoint.base.hints import Any
from _assertpoint.base.unmocked import pristine

ARE_BY_CONTEXT = bool(getattr(sys.flags, "context_aware_warnings", False))

_of_main_thread: list[Any] = []


def of_this_thread() -> Any:
    return getattr(warnings, "_get_filters", lambda: warnings.filters)()


def of_test() -> Any:
    """The main thread's filters. They are saved on each change, as no thread can read another's context."""
    return _of_main_thread[0] if _of_main_thread else warnings.filters


def note_change() -> None:
    if get_ident() == pristine.main_thread_id:
        _of_main_thread[:] = [of_this_thread()]
