"""Stops the calling thread in debugpy, showing the frames of a failure."""

from __future__ import annotations

import builtins
import sys
from types import FrameType, TracebackType

from _assertpoint import protocol
from _assertpoint.base import settings
from _assertpoint.base.inspecting.frames import TracebackEntry
from _assertpoint.base.inspecting.variables import local_variables
from _assertpoint.base.source import sources
from _assertpoint.debugger import loading

_NO_INSTRUCTION = -1

#: During a live pause: the frame whose statement Retry would repeat.
failed_frame: FrameType | None = None


class _Snapshot:
    """A value that is known only by its text."""

    __slots__ = ("__text__",)

    def __init__(self, text: str) -> None:
        self.__text__ = text

    def __repr__(self) -> str:
        return self.__text__


def stop_at_failure(
    details: protocol.FailureDetails,
    exception: BaseException | None,
    entries: list[TracebackEntry],
    live_frame: FrameType | None,
) -> None:
    global failed_frame
    frames = details["exception"]["frames"]
    if not any(sources.is_user(entry.path) for entry in entries):
        entries = [_recreate(frame) for frame in frames]
    elif isinstance(exception, SyntaxError) and frames[-1]["path"] != entries[-1].path:
        entries = [*entries, _recreate(frames[-1])]
    traceback = None
    for entry in reversed(_without_hidden_top(entries)):
        traceback = TracebackType(traceback, entry.frame, entry.instruction, entry.line)

    # The Debug Console gets the same variables as conditions do.
    lent = {"_exc": exception, "_test": details["testId"]}
    lent = {name: value for name, value in lent.items() if name not in vars(builtins)}
    vars(builtins).update(lent)
    failed_frame = live_frame
    try:
        # debugpy would call the real exception's `__str__`, and list its causes as frames.
        loading.debugger().trigger_exception_handler((Exception, Exception(), traceback), as_uncaught=False)
    finally:
        failed_frame = None
        for name in lent:
            vars(builtins).pop(name, None)
        for entry in entries:
            # This call releases the `f_locals` snapshots that the debugger took.
            local_variables(entry.frame)


def _without_hidden_top(entries: list[TracebackEntry]) -> list[TracebackEntry]:
    def is_hidden(entry: TracebackEntry) -> bool:
        if sources.is_user(entry.path):
            return False
        names = (*entry.frame.f_code.co_varnames, *entry.frame.f_globals)
        return bool(settings.options["justMyCode"]) or "__unittest" in names or "__tracebackhide__" in names

    end = len(entries)
    while end > 1 and is_hidden(entries[end - 1]):
        end -= 1
    return entries[:end]


def _recreate(frame: protocol.Frame) -> TracebackEntry:
    """A stand-in for a frame that was in another process, or that never ran."""
    made: list[FrameType] = []
    code = compile("__made__()", frame["path"], "exec").replace(co_name=frame["name"])
    variables = {each["name"]: _Snapshot(each["value"]) for each in frame.get("locals", ())}
    scope = {"__builtins__": vars(builtins), "__made__": lambda: made.append(sys._getframe(1))}
    exec(code, scope, variables)
    del scope["__made__"]
    return TracebackEntry(made[0], frame["line"], _NO_INSTRUCTION)
