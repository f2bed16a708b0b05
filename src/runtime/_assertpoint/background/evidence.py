"""Captures evidence: logged exceptions, unraisable exceptions and warnings, which may explain a failure."""

from __future__ import annotations

import sys
import warnings
from contextlib import suppress

from _assertpoint import protocol
from _assertpoint.background import threads
from _assertpoint.base.hints import Any
from _assertpoint.base.inspecting.names import is_a, static_attribute
from _assertpoint.base.messaging.faults import contained
from _assertpoint.base.patching.hooks import Around, inside
from _assertpoint.base.patching.wrapping import follow
from _assertpoint.base.source import warning_filters
from _assertpoint.base.tracking import work as works
from _assertpoint.base.tracking.tests import Place
from _assertpoint.deciding import report, watchers
from _assertpoint.describing import capturing


def install() -> None:
    follow("logging", lambda logging: inside(logging.Logger.callHandlers, _log))
    follow("warnings", _patch_warnings)
    if warning_filters.ARE_BY_CONTEXT:
        inside(warnings.catch_warnings.__enter__, _filters_change)
        inside(warnings.catch_warnings.__exit__, _filters_change)
    watch_unraisable()


def _patch_warnings(module: Any) -> None:
    # pytest records warnings instead of showing them, and passes them to `note_warning` itself.
    inside(module._showwarnmsg_impl, {"_formatwarnmsg(": lambda msg: note_warning(msg)})


def _filters_change() -> Around:
    yield None
    warning_filters.note_change()


def note(exception: BaseException, source: protocol.OriginSource, place: Place | None = None) -> None:
    parent = works.current()
    if parent.owner().has_seen(exception):
        return
    work = works.Work(source, parent.test, place)
    with suppress(RecursionError):
        report.shielded(lambda: report.defer(capturing.CapturedException(exception, "background", work)))


def note_warning(shown: Any) -> None:
    seen = works.current().owner().warnings
    key = (id(shown.category), shown.filename, shown.lineno)
    if is_a(shown.message, Warning) and key not in seen:
        seen.add(key)
        note(shown.message, "warning", (str(shown.filename), shown.lineno or 0, "<warning>"))


def _log(record: Any) -> None:
    info = static_attribute(record, "exc_info")
    exception = info[1] if type(info) is tuple and len(info) == 3 else None
    if is_a(exception, BaseException) and not getattr(works.local, "is_reported", False):
        note(exception, "log", (str(record.pathname), int(record.lineno or 0), str(record.funcName)))  # type: ignore[arg-type]


class _UnraisableHook:
    def __init__(self, previous: Any) -> None:
        self._previous = previous

    def __call__(self, unraisable: Any) -> None:
        with contained:
            if unraisable.exc_value is not None and not threads.ends_bare_thread(unraisable):
                note(unraisable.exc_value, "unraisable")
        self._previous(unraisable)


def watch_unraisable() -> None:
    """Call this again after a runner has installed its own hook. A test's own hook is left unchanged."""
    hook = sys.unraisablehook
    if type(hook) is not _UnraisableHook and not watchers.is_test_code(hook):
        sys.unraisablehook = _UnraisableHook(hook)
