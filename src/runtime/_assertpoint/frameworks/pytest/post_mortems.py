"""Finds the line to pause on for a failed report, if no guard has paused for it."""

from __future__ import annotations

import os
import re
from typing import Any

from _assertpoint.base import sources
from _assertpoint.base.frames import steps_of
from _assertpoint.base.names import leaves_of
from _assertpoint.base.session import Test
from _assertpoint.deciding.failures import kind_of, post_mortem

_ECHOES = ("PytestUnhandledThreadExceptionWarning",)


def pause_for(report: Any, exception: BaseException | None, test: Test) -> None:
    """A plugin can fail a test without an exception, or with one that only restates what it has noted."""
    if exception is not None and (_has_user_frame(exception) or kind_of(exception, test) != "assertion"):
        post_mortem(exception, test, is_echo=test.eventful and type(exception).__name__ in _ECHOES)
        return
    for kept in test.swallowed if not test.has_failed else ():
        post_mortem(kept, test)
    if not test.has_failed:
        _move_to_named_line(test, report.longreprtext if exception is None else str(exception))
        post_mortem(AssertionError(report.longreprtext) if exception is None else exception, test)
    elif exception is not None:
        post_mortem(exception, test, is_echo=True)


def _has_user_frame(exception: BaseException) -> bool:
    steps = (step for each in (exception, *leaves_of(exception)) for step in steps_of(each.__traceback__))
    return any(sources.is_user(step.path) for step in steps)


def _move_to_named_line(test: Test, text: str) -> None:
    if test.place and (
        found := re.search(rf"\b{re.escape(os.path.basename(test.place[0]))}(?::|\", line )(\d+)", text)
    ):
        test.place = (test.place[0], int(found[1]), test.place[2])
