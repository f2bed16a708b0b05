"""Reads stacks and tracebacks."""

from __future__ import annotations

from collections.abc import Iterator
from sys import _getframe
from types import FrameType, TracebackType

from _assertpoint.base.source import sources, versions

#: The globals of `launch.py`, whose frame is the first of the main thread.
_launcher: object = None


class TracebackEntry:
    """A frame, and the line and instruction at which the exception passed through it."""

    __slots__ = ("frame", "instruction", "line", "path")

    def __init__(self, frame: FrameType, line: int, instruction: int) -> None:
        self.frame, self.line, self.instruction = frame, line, instruction
        self.path = frame.f_code.co_filename


def entry_at(frame: FrameType, line: int, instruction: int) -> TracebackEntry:
    """Converts the line to the current source, since a frame keeps its old line numbers after an edit."""
    return TracebackEntry(frame, versions.line_now(frame.f_code, line), instruction)


def note_launcher(names: dict[str, object]) -> None:
    global _launcher
    _launcher = names


def is_launcher(frame: FrameType) -> bool:
    return frame.f_globals is _launcher


def is_our_frame(frame: FrameType) -> bool:
    return is_launcher(frame) or sources.is_ours(frame.f_code.co_filename)


def is_shown(frame: FrameType) -> bool:
    return not is_our_frame(frame) and not frame.f_code.co_filename.startswith("<frozen importlib")


def hooked_frames() -> Iterator[FrameType]:
    """Call this inside a hook. Yields the frame of the hooked function, and then its callers."""
    return (frame for frame in frames_from(_getframe(1)) if not is_our_frame(frame))


def entries_of(traceback: TracebackType | None) -> list[TracebackEntry]:
    """Outermost first. If a frame appears twice, because of a re-raise, only its last entry is kept."""
    entries: dict[FrameType, TracebackEntry] = {}
    while traceback is not None:
        frame = traceback.tb_frame
        if is_shown(frame):
            while frame in entries:
                entries.popitem()
            entries[frame] = entry_at(
                frame, traceback.tb_lineno or frame.f_code.co_firstlineno, traceback.tb_lasti
            )
        traceback = traceback.tb_next
    return list(entries.values())


def from_first_user_entry(entries: list[TracebackEntry]) -> list[TracebackEntry]:
    return entries[next((index for index, entry in enumerate(entries) if sources.is_user(entry.path)), 0) :]


def frames_from(frame: FrameType | None) -> Iterator[FrameType]:
    while frame is not None:
        yield frame
        frame = frame.f_back


def identify(frame: FrameType) -> tuple[str, str]:
    """The names of the frame's module and function."""
    return str(frame.f_globals.get("__name__")), frame.f_code.co_name
