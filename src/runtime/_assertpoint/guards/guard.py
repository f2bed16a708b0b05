"""The object that guarded code calls."""

from __future__ import annotations

import sys
from _thread import get_ident
from functools import partial
from operator import itemgetter
from types import CodeType, FrameType

from _assertpoint.base.hints import Any
from _assertpoint.base.patching.planting import Planted, plant
from _assertpoint.base.patching.wrapping import drop_our_frames
from _assertpoint.base.source import sites
from _assertpoint.deciding import live, retrying
from _assertpoint.deciding.report import GOES_ON, shielded
from _assertpoint.edits import rerunning
from _assertpoint.fate import notes
from _assertpoint.guards import unheard
from _assertpoint.guards.unheard import Call

_getframe, _exc_info, _call_tracing = sys._getframe, sys.exc_info, sys.call_tracing
_TAKES_ALL = (BaseException,)


class _Handlers:
    def __init__(self) -> None:
        self._repeating: set[int] = set()
        #: By thread: the frame and the exception that last left a guard, and the frame's line.
        self._left: dict[int, tuple[tuple[int, int], int]] = {}

    def failed(self, call: Call, frame: FrameType | None = None) -> None:
        try:
            frame, exception = frame or _getframe(1), _exc_info()[1]
            unheard.end_hush(frame)
            if exception is None:
                return
            if type(exception) is RecursionError:
                _undo_overflow(exception)
            site = sites.from_constant(call[1])
            self._note_line(frame, exception, site)
            action = live.statement_failed(exception, frame, site).get("action")
        except Exception:
            # Either the stack is full, so a guard further up takes over, or the interpreter is shutting down.
            return
        if action == "retry":
            try:
                # Breakpoints must work in an edited statement, even when it runs inside the audit hook.
                _call_tracing(self._retry, (frame, site))
            except BaseException as failure:
                drop_our_frames(failure)
                raise
        if action in GOES_ON:
            call[0] = _TAKES_ALL

    def _retry(self, frame: FrameType, site: sites.Site) -> None:
        """Raises if an edited statement fails and the user lets the exception propagate."""
        while run := shielded(lambda: rerunning.edited_statement(frame)):
            try:
                retrying.edit_runs()
                run()
                retrying.passed()
                return
            except BaseException as failure:
                action = live.edited_statement_failed(failure, frame, site).get("action")
                if action not in GOES_ON:
                    raise
                if action != "retry":
                    return
        self._repeating.add(get_ident())

    def _note_line(self, frame: FrameType, exception: BaseException, site: sites.Site) -> None:
        """Works out the line that the frame would be on without guards."""
        key, traceback = (id(frame), id(exception)), exception.__traceback__
        earlier, line = self._left.get(get_ident(), ((0, 0), 0))
        first, last = site.line, site.last_line
        if first == last or earlier != key or not first <= line <= last:
            line = first if first == last or traceback is None else traceback.tb_lineno or first
        if site.clean_up and line < site.clean_up.first_line:
            line = site.clean_up.exit_line
        self._left[get_ident()] = (key, line)

    def was_on(self, call: Call, frame: FrameType | None = None) -> None:
        try:
            if self._left[get_ident()][1] == call[1]:
                unheard.hush(frame or _getframe(1))
                call[0] = _TAKES_ALL
        except Exception:
            # As above.
            pass

    def leaves(self, call: Call, frame: FrameType | None = None) -> None:
        try:
            unheard.end_hush(frame or _getframe(1))
        except Exception:
            # As above.
            pass

    def again(self) -> bool:
        repeating = get_ident() in self._repeating
        self._repeating.discard(get_ident())
        return repeating

    def note(self, call: Call, frame: FrameType | None = None) -> None:
        try:
            notes.enter(frame or _getframe(1), call[1], call[0])
        except Exception:
            # As above. Without the note, the context manager is found by its name.
            pass


_handlers = _Handlers()


class Guard(Planted):
    """`rewrite` shows how guarded code uses each member."""

    hush = unheard.hushing()
    failed = unheard.entry(_handlers.failed)
    was_on = unheard.entry(_handlers.was_on)
    leaves = unheard.entry(_handlers.leaves)
    note = unheard.entry(_handlers.note)
    again = _handlers.again

    def __reduce__(self) -> str | tuple[Any, ...]:
        """cloudpickle and dill send functions to processes without this runtime, where guards do nothing.

        The stand-in is a `partial`, since that takes attributes and can be hashed and pickled again.
        It gives the same bytes as the guard, since dask tells functions apart by their pickles.
        """
        stand_in = partial(tuple)
        members = dict.fromkeys(("failed", "was_on", "leaves", "note"), itemgetter(0))
        # A pickle records which strings are the same object, so these names are new copies.
        vars(stand_in).update({"".join(name): member for name, member in {**members, "hush": ()}.items()})
        return stand_in.__reduce__()


def _undo_overflow(error: BaseException) -> None:
    """On a full stack, even calling a guard fails. Makes that second RecursionError look like the first."""
    before, last = None, error.__traceback__
    while type(first := error.__context__) is RecursionError and last:
        while last.tb_next:
            before, last = last, last.tb_next
        # A RecursionError without a traceback comes from calling the listener in `application`.
        if own := first.__traceback__:
            # The user's own handler is on a later line than the code that it protects. `hush` has no line.
            if own.tb_frame is not last.tb_frame or 0 < (own.tb_lineno or 0) < (last.tb_lineno or 0):
                return
            last = own
            if before:
                before.tb_next = own
            else:
                error.__traceback__ = own
        error.args, error.__context__ = first.args, first.__context__


_guard = Guard()


def bind(code: CodeType) -> CodeType:
    return plant(code, _guard)
