"""Exceptions that fail nothing but may explain a failure: logged ones, unraisable ones and warnings."""

from __future__ import annotations

import sys
import warnings
from contextlib import suppress

from _assertpoint.base import work as works
from _assertpoint.base.hints import Any
from _assertpoint.base.patching import Original, after_import, around
from _assertpoint.deciding import report
from _assertpoint.describing import incidents

__tracebackhide__ = True


def install() -> None:
    after_import("logging", lambda logging: around(logging.Logger, "callHandlers", _log))
    # pytest records warnings instead of showing them, and passes them to `note_warning` itself.
    around(warnings, "_showwarnmsg_impl", _show_warning)
    watch_unraisable()


def note(exception: BaseException, source: str, place: tuple[str, int, str] | None = None) -> None:
    parent = works.current()
    if parent.owner().has_seen(exception):
        return
    work = works.Work(source, parent.test, place)
    with suppress(RecursionError):
        report.shielded(lambda: report.defer(incidents.Incident(exception, "background", work)))


def note_warning(shown: warnings.WarningMessage) -> None:
    seen = works.current().owner().warnings
    key = (shown.category, shown.filename, shown.lineno)
    if isinstance(shown.message, Warning) and key not in seen:
        seen.add(key)
        note(shown.message, "warning", (str(shown.filename), shown.lineno or 0, "<warning>"))


def _show_warning(original: Original, shown: warnings.WarningMessage) -> None:
    note_warning(shown)
    original(shown)


def _log(original: Original, logger: Any, record: Any) -> None:
    info = getattr(record, "exc_info", None)
    exception = info[1] if isinstance(info, tuple) and len(info) == 3 else None
    if isinstance(exception, BaseException) and not getattr(works.local, "is_reported", False):
        note(exception, "log", (str(record.pathname), int(record.lineno or 0), str(record.funcName)))
    original(logger, record)


class _UnraisableHook:
    def __init__(self, previous: Any) -> None:
        self._previous = previous

    def __call__(self, unraisable: Any) -> None:
        if unraisable.exc_value is not None:
            note(unraisable.exc_value, "unraisable")
        self._previous(unraisable)


def watch_unraisable() -> None:
    """Call it again after a runner has put its own hook in place."""
    if not isinstance(sys.unraisablehook, _UnraisableHook):
        sys.unraisablehook = _UnraisableHook(sys.unraisablehook)
