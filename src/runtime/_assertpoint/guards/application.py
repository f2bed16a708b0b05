"""From Python 3.12 on, detects an exception in application code before that code's clean-ups run."""

from __future__ import annotations

import sys
from _tracemalloc import is_tracing
from functools import cache
from types import CodeType, FrameType

from _assertpoint.base.patching.planting import plain_compilers
from _assertpoint.base.source import sources
from _assertpoint.base.tracking import session
from _assertpoint.base.tracking.tests import MOST_CHECKED_RAISES
from _assertpoint.base.unmocked.monitoring import monitoring, tool
from _assertpoint.deciding import live
from _assertpoint.fate import caught, try_regions

_getframe = sys._getframe

#: The paths of libraries and of test code.
_other_files: set[str] = set()
#: By file, first line and offset: whether a clean-up surrounds that instruction.
_in_clean_up: dict[tuple[str, int, int], bool] = {}


@cache
def listen() -> None:
    """Called at the first import of application code, so that a run without such code stays fast."""
    if own := tool():
        monitoring.register_callback(own, monitoring.events.RAISE, _raised)
        monitoring.set_events(own, monitoring.events.RAISE)


def forget_edited() -> None:
    _in_clean_up.clear()
    session.test.raised_at.clear()


def _raised(code: CodeType, offset: int, exception: BaseException) -> None:
    """Python calls this for every frame that any exception reaches, so it must return quickly."""
    try:
        path = code.co_filename
        if path in _other_files:
            return
        frame = _getframe(1)
        if caught.is_on_its_way(exception, frame):
            return
        counts, place = session.test.raised_at, (path, code.co_firstlineno, offset, id(type(exception)))
        count = counts[place] = counts.get(place, 0) + 1
        if count > MOST_CHECKED_RAISES:
            return
        # Cython also sends events for its functions, which have no frame.
        if path in plain_compilers or not sources.is_user(path) or frame.f_code is not code:
            _other_files.add(path)
        # A test that measures its memory would count the sources that we parse.
        elif not is_tracing() and _meets_clean_up(frame):
            live.application_raised(exception, frame)
    except Exception:
        # The stack is full, or the interpreter is shutting down. An error here would replace the user's
        # exception.
        pass


def _meets_clean_up(frame: FrameType | None) -> bool:
    """Whether a clean-up, even a decorator's, runs before the test's guard. If not, the pause can wait."""
    while frame is not None and (code := frame.f_code).co_filename not in plain_compilers:
        if code.co_exceptiontable:  # type: ignore[attr-defined]
            key = (code.co_filename, code.co_firstlineno, frame.f_lasti)
            if key not in _in_clean_up:
                _in_clean_up[key] = try_regions.has_clean_up(code, frame.f_lineno)
            if _in_clean_up[key]:
                return True
        frame = frame.f_back
    return False
