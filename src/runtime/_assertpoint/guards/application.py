"""From Python 3.12 on, hears of an exception in application code before that code's clean-ups run."""

from __future__ import annotations

import sys
from functools import cache
from types import CodeType, FrameType

from _assertpoint.base import sources
from _assertpoint.base.hints import Any
from _assertpoint.base.planting import plain_compilers
from _assertpoint.base.session import session
from _assertpoint.deciding import live
from _assertpoint.fate import outline

# The first three, and the last, are for debuggers, coverage, profilers and optimizers.
_TOOLS = (4, 3)
#: For each instruction and test. Code that raises more often does so on purpose, as parsers do.
_MOST_JUDGED = 20
#: For each instruction and class, until an edit. The guard in the test still pauses for the rest.
_MOST_JUDGED_IN_RUN = 100
_getframe = sys._getframe

#: Those of libraries and of test code.
_other_files: set[str] = set()
#: By file, first line and offset: whether a clean-up surrounds that instruction.
_in_clean_up: dict[tuple[str, int, int], bool] = {}
#: Likewise, with the id of a class: how many more such exceptions are judged. 0 if they end on the spot.
_allowances: dict[tuple[str, int, int, int], int] = {}


@cache
def listen() -> None:
    """From the first import of application code on. A run without any need not pay."""
    monitoring: Any = getattr(sys, "monitoring", None)
    tool = monitoring and next((each for each in _TOOLS if monitoring.get_tool(each) is None), None)
    if tool:
        monitoring.use_tool_id(tool, "Assertpoint")
        monitoring.register_callback(tool, monitoring.events.RAISE, _raised)
        monitoring.set_events(tool, monitoring.events.RAISE)


def forget_edited() -> None:
    _in_clean_up.clear()
    _allowances.clear()
    session.test.raised_at.clear()


def _raised(code: CodeType, offset: int, exception: BaseException) -> None:
    """Python calls it for every frame that any exception reaches, so it has to leave quickly."""
    try:
        path = code.co_filename
        if path in _other_files:
            return
        # By name, since `id` and a code object's hash would each cost more than all the rest.
        counts = session.test.raised_at[code.co_qualname]  # type: ignore[attr-defined]
        count = counts.get(offset, 0)
        if count == _MOST_JUDGED:
            return
        counts[offset] = count + 1
        if path in plain_compilers or not sources.is_user(path):
            _other_files.add(path)
            return
        key = (path, code.co_firstlineno, offset, id(type(exception)))
        if key not in _allowances:
            _allowances[key] = 0 if live.is_routine(exception, _getframe(1)) else _MOST_JUDGED_IN_RUN
        if _allowances[key] > 0 and _meets_clean_up(_getframe(1)):
            _allowances[key] -= 1
            live.application_raised(exception, _getframe(1))
    except Exception:
        # The stack is full, or the interpreter is shutting down. An error here would replace the user's.
        pass


def _meets_clean_up(frame: FrameType | None) -> bool:
    """Otherwise nothing is lost by waiting for the test's guard. A decorator's clean-up counts too."""
    while frame is not None and (code := frame.f_code).co_filename not in plain_compilers:
        if code.co_exceptiontable:  # type: ignore[attr-defined]
            key = (code.co_filename, code.co_firstlineno, frame.f_lasti)
            if key not in _in_clean_up:
                _in_clean_up[key] = outline.has_clean_up(code, frame.f_lineno)
            if _in_clean_up[key]:
                return True
        frame = frame.f_back
    return False
