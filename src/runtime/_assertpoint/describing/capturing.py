"""An exception together with its test, its work and its traceback entries."""

from __future__ import annotations

import ast
from collections.abc import Sequence
from itertools import takewhile
from types import FrameType

from _assertpoint import protocol
from _assertpoint.base.inspecting.frames import (
    TracebackEntry,
    entries_of,
    entry_at,
    frames_from,
    from_first_user_entry,
    is_shown,
)
from _assertpoint.base.inspecting.names import leaves_of
from _assertpoint.base.source import sources
from _assertpoint.base.source.sites import Site
from _assertpoint.base.tracking import work as works
from _assertpoint.base.tracking.tests import Test
from _assertpoint.describing.statements import statement_at


class CapturedException:
    def __init__(
        self, exception: BaseException, kind: protocol.FilterId, work: works.Work | None = None
    ) -> None:
        self.exception = exception
        self.kind = kind
        self.work = work or works.current()
        self.test = self.work.owner()
        #: Outermost first.
        self.entries = from_first_user_entry(_entries_to_cause(exception, self.test))
        #: The frame that is still running, and the guarded statement that the frame is in.
        self.frame: FrameType | None = None
        self.site: Site | None = None
        #: Retry has run none of the functions that the user edited.
        self.has_missed_edit = False
        #: The runner will get the exception inside an exception group.
        self.is_wrapped = False

    def happens_in(
        self, frame: FrameType, boundary: FrameType | None, path: Sequence[FrameType] = ()
    ) -> None:
        """`path` is the exception's way to the boundary, which counts if the test waits in another thread."""
        stack = list(frames_from(frame))
        is_elsewhere = path and boundary is not None and boundary not in stack
        outer = takewhile(lambda each: each is not boundary, path if is_elsewhere else stack)
        callers = [
            entry_at(each, each.f_lineno or 0, each.f_lasti)
            for each in outer
            if each is not frame and is_shown(each)
        ]
        self.frame = frame
        below = _entries_to_cause(self.exception, self.test)
        # A caller that caught the exception earlier is also in the traceback, which has the correct line.
        places = {entry.frame: index for index, entry in enumerate(below)}
        again = [index for index, entry in enumerate(callers) if entry.frame in places]
        if again:
            callers, below = callers[again[-1] + 1 :], below[places[callers[again[-1]].frame] :]
        self.entries = from_first_user_entry([*reversed(callers), *below])

    def top(self) -> TracebackEntry | None:
        """The innermost frame of the user's own code."""
        return next((entry for entry in reversed(self.entries) if sources.is_user(entry.path)), None)


def _entries_to_cause(exception: BaseException, test: Test) -> list[TracebackEntry]:
    """The exception's traceback entries, extended to the place where the user's code raised.

    That place can be in a member of an exception group, or in the cause of a library's exception.
    """
    entries = entries_of(exception.__traceback__)
    inner = [leaf for leaf in leaves_of(exception) if leaf is not exception and not test.has_seen(leaf)]
    earlier = exception.__cause__ if exception.__suppress_context__ else exception.__context__
    if earlier is not None and not _has_user_entry(entries):
        inner += leaves_of(earlier)
    below = next(filter(_has_user_entry, (entries_of(each.__traceback__) for each in inner)), [])
    # If the user's own code raised the group, the failure is on that `raise` line.
    if not below or (entries and sources.is_user(entries[-1].path) and _is_raise(entries[-1])):
        return entries
    frames = {entry.frame for entry in below}
    return [*takewhile(lambda entry: entry.frame not in frames, entries), *below]


def _has_user_entry(entries: list[TracebackEntry]) -> bool:
    return any(sources.is_user(entry.path) for entry in entries)


def _is_raise(entry: TracebackEntry) -> bool:
    return isinstance(statement_at(entry.path, entry.line), ast.Raise)
