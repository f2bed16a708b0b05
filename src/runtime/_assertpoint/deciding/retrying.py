"""Watches the calls of a retried statement, to step into the first call or to see if edited code runs."""

from __future__ import annotations

import dis
import sys
from _thread import get_ident
from types import FrameType

from _assertpoint import protocol
from _assertpoint.base.hints import Any
from _assertpoint.base.source import sources, versions
from _assertpoint.base.unmocked.unseen import busy
from _assertpoint.debugger import tracing
from _assertpoint.describing.statements import statement_at

_setprofile, _getprofile = sys.setprofile, sys.getprofile


class _Watch:
    def __init__(self, frame: FrameType, lines: range, decision: protocol.Decision) -> None:
        self.frame, self._lines = frame, lines
        self.is_stepping = decision.get("step") == "into"
        self.awaits_edit = bool(decision.get("edited") and versions.changed)
        self.outer = _getprofile()

    def __call__(self, frame: FrameType, event: str, argument: Any) -> None:
        if self.frame.f_lineno not in self._lines or (
            frame is self.frame and event == "return" and not _is_waiting(frame)
        ):
            # The statement has passed.
            self.is_stepping &= event != "return"
            passed()
        elif frame.f_code in versions.stand_ins:
            return
        elif event == "call" and frame is not self.frame and sources.is_user(frame.f_code.co_filename):
            self.awaits_edit &= frame.f_code not in versions.changed
            if self.is_stepping and not frame.f_code.co_name.endswith("comp>") and get_ident() not in busy:
                self.is_stepping = False
                tracing.stop_at_next_line(frame, is_step=True)
            if not self.is_stepping and not self.awaits_edit:
                end()


def _is_waiting(frame: FrameType) -> bool:
    return "YIELD" in dis.opname[frame.f_code.co_code[frame.f_lasti]]


_watches: dict[int, _Watch] = {}


def begin(frame: FrameType, decision: protocol.Decision) -> None:
    if decision.get("step") or decision.get("edited"):
        line = versions.line_now(frame.f_code, frame.f_lineno)
        statement = statement_at(frame.f_code.co_filename, line)
        length = (statement.end_lineno or line) - line if statement else 0
        watch = _watches[get_ident()] = _Watch(
            frame, range(frame.f_lineno, frame.f_lineno + length + 1), decision
        )
        _setprofile(watch)


def edit_runs() -> None:
    if watch := _watches.get(get_ident()):
        watch.awaits_edit = False


def passed() -> None:
    """If a step into the statement found no call, stops at the next line."""
    if watch := _watches.get(get_ident()):
        end()
        if watch.is_stepping:
            tracing.stop_at_next_line(watch.frame, is_step=True)


def end(failed: FrameType | None = None) -> bool:
    """Returns whether the statement in `failed` has failed again without running any edited function."""
    watch = _watches.pop(get_ident(), None)
    if watch is None:
        return False
    _setprofile(watch.outer)
    return watch.frame is failed and watch.awaits_edit
