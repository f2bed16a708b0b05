"""Finds the line to pause on for a failed report, if no guard has paused for it."""

from __future__ import annotations

from typing import Any

from _assertpoint.base.tracking.tests import Test
from _assertpoint.deciding.failures import kind_of, post_mortem
from _assertpoint.frameworks.shared.restatements import has_user_frame, pause_for_restated

_DUPLICATES = ("PytestUnhandledThreadExceptionWarning",)


def pause_for(report: Any, exception: BaseException | None, test: Test) -> None:
    """A plugin can fail a test with no exception, or with a new exception that sums up earlier failures."""
    if exception is not None and (has_user_frame(exception) or kind_of(exception, test) != "assertion"):
        post_mortem(exception, test, is_duplicate=test.eventful and type(exception).__name__ in _DUPLICATES)
    else:
        pause_for_restated(exception, report.longreprtext if exception is None else str(exception), test)
