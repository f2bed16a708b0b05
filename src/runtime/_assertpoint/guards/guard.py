"""The object that guarded code calls."""

from __future__ import annotations

import sys
from _thread import get_ident
from collections import defaultdict
from collections.abc import Callable
from types import CodeType, FrameType, SimpleNamespace

from _assertpoint.base.hints import TYPE_CHECKING, Any, T
from _assertpoint.base.patching import drop_our_frames
from _assertpoint.base.planting import Planted, plant
from _assertpoint.deciding import live, retrying
from _assertpoint.deciding.report import GOES_ON
from _assertpoint.fate import notes

if TYPE_CHECKING:
    from _assertpoint.describing.incidents import Site


_getframe = sys._getframe
_exc_info = sys.exc_info


class Guard(Planted):
    def __init__(self) -> None:
        self._repeating: set[int] = set()
        #: Gives the saved text of a frame's statement as a function, if that has been edited.
        self.edited_statement: Callable[[FrameType], Callable[[], None] | None] = lambda frame: None
        #: By thread: the frame and the exception that a guard let go last, and the frame's line.
        self._left: dict[int, tuple[tuple[int, int], int]] = {}

    def failed(self, site: Site) -> tuple[type[BaseException], ...]:
        try:
            exception = _exc_info()[1]
            if exception is None:
                return ()
            if type(exception) is RecursionError:
                _undo_overflow(exception)
            self._note_line(_getframe(1), exception, site)
            action = live.statement_failed(exception, _getframe(1), site).get("action")
        except Exception:
            # The stack is full, and a guard further up has more room; or the interpreter is shutting down.
            return ()
        if action == "retry":
            try:
                self._retry(_getframe(1), site)
            except BaseException as failure:
                drop_our_frames(failure)
                raise
        return (BaseException,) if action in GOES_ON else ()

    def _retry(self, frame: FrameType, site: Site) -> None:
        """Raises if an edited statement fails, and the user lets that go."""
        while run := self.edited_statement(frame):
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

    def _note_line(self, frame: FrameType, exception: BaseException, site: Site) -> None:
        """Works out the line that the frame would be on without guards."""
        key, traceback = (id(frame), id(exception)), exception.__traceback__
        earlier, line = self._left.get(get_ident(), ((0, 0), 0))
        first, last, after_clean_up = site[0], site[4], site[5]
        if first == last or earlier != key or not first <= line <= last:
            line = first if first == last or traceback is None else traceback.tb_lineno
        if after_clean_up and line < after_clean_up[0]:
            line = after_clean_up[1]
        self._left[get_ident()] = (key, line)

    def was_on(self, line: int) -> tuple[type[BaseException], ...]:
        try:
            return (BaseException,) if self._left[get_ident()][1] == line else ()
        except Exception:
            # As above.
            return ()

    def again(self) -> bool:
        repeating = get_ident() in self._repeating
        self._repeating.discard(get_ident())
        return repeating

    def note(self, place: tuple[int, int], manager: T) -> T:
        try:
            notes.enter(_getframe(1), place, manager)
        except Exception:
            # As above. Without the note, the manager is judged by its name.
            pass
        return manager

    def __reduce__(self) -> tuple[Any, ...]:
        """cloudpickle and dill send functions to processes without this runtime, where guards do nothing."""
        from typing import cast

        nothing: Any = defaultdict(tuple).__getitem__
        return SimpleNamespace, (), {"failed": nothing, "was_on": nothing, "note": cast}


def _undo_overflow(error: BaseException) -> None:
    """On a full stack the very call of a guard fails. That error then takes over the part of the first."""
    last = error.__traceback__
    while type(first := error.__context__) is RecursionError and last:
        while last.tb_next:
            last = last.tb_next
        # One without a traceback comes from the call of `application`'s listener.
        own = first.__traceback__
        # A handler of the user's own comes on a later line than what it handles.
        if own and (own.tb_frame is not last.tb_frame or own.tb_lineno < last.tb_lineno):
            return
        error.args, error.__context__ = first.args, first.__context__


_guard = Guard()


def follow_edits(edited_statement: Callable[[FrameType], Callable[[], None] | None]) -> None:
    _guard.edited_statement = edited_statement


def bind(code: CodeType) -> CodeType:
    return plant(code, _guard)
