"""Finds the original exception when a plugin or a test case's custom `run` reports a failure as text."""

from __future__ import annotations

import os
import re

from _assertpoint.base.inspecting.frames import entries_of
from _assertpoint.base.inspecting.names import leaves_of
from _assertpoint.base.source import sources
from _assertpoint.base.tracking.tests import Test
from _assertpoint.deciding.failures import is_failure, post_mortem


def has_user_frame(exception: BaseException) -> bool:
    entries = (
        entry for each in (exception, *leaves_of(exception)) for entry in entries_of(each.__traceback__)
    )
    return any(sources.is_user(entry.path) for entry in entries)


def pause_for_restated_case(exception: BaseException, text: str, test: Test) -> bool:
    """For a test case that reports tracebacks as text. False if the text names no exception that we know."""
    if test.case is None or test.has_seen(exception):
        return False
    originals = [
        each for each in (*test.seen, *test.escaped) if is_failure(each) and _is_named_in(text, each)
    ]
    for original in originals:
        post_mortem(original, test)
    return bool(originals)


def _is_named_in(text: str, exception: BaseException) -> bool:
    """Whether the text names the exception's class, as the last line of a traceback does."""
    return re.search(rf"\b{re.escape(type(exception).__name__)}(:|$)", text, re.MULTILINE) is not None


def pause_for_restated(exception: BaseException | None, text: str, test: Test) -> None:
    """Pauses for a plugin's report. `exception` is the plugin's own exception, if the report has one."""
    if exception is not None and pause_for_restated_case(exception, text, test):
        return
    for kept in test.swallowed if not test.has_failed else ():
        post_mortem(kept, test)
    if not test.has_failed:
        _move_to_named_line(test, text)
        post_mortem(AssertionError(text) if exception is None else exception, test)
    elif exception is not None:
        post_mortem(exception, test, is_duplicate=True)


def _move_to_named_line(test: Test, text: str) -> None:
    if test.place and (
        found := re.search(rf"\b{re.escape(os.path.basename(test.place[0]))}(?::|\", line )(\d+)", text)
    ):
        test.place = (test.place[0], int(found[1]), test.place[2])
