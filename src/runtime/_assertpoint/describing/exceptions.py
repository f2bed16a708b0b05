"""Describes an exception from its own traceback, whatever `sys.tracebacklimit` or a hook would print."""

from __future__ import annotations

from collections import Counter
from sys import _getframe
from types import FrameType

from _assertpoint import protocol
from _assertpoint.base.inspecting.frames import TracebackEntry, entries_of, frames_from, from_first_user_entry
from _assertpoint.base.inspecting.names import is_a, members_of, static_attribute
from _assertpoint.base.inspecting.variables import local_variables
from _assertpoint.base.source import sources
from _assertpoint.describing.statements import line_of
from _assertpoint.describing.values import snapshot, text_of

_MOST_LINKS = 100
_FOLD_BEYOND = 50
_KEPT_REPEATS = 3
_FRAMES_WITH_LOCALS = 10


def describe_frame(path: str, line: int, name: str) -> protocol.Frame:
    return {
        "path": path,
        "line": line,
        "name": name,
        "library": not sources.is_user(path),
        "source": line_of(path, line),
    }


def _describe_entries(entries: list[TracebackEntry], with_locals: bool) -> list[protocol.Frame]:
    if not entries:
        return []
    frames: list[protocol.Frame] = []
    users: list[tuple[protocol.Frame, FrameType]] = []
    # Leave out the current frame, or the set would be part of a reference cycle.
    running = set(frames_from(_getframe(1)))
    visits: Counter[tuple[str, int]] = Counter()
    for entry in entries:
        visits[entry.path, entry.line] += 1
        if (
            len(entries) > _FOLD_BEYOND
            and visits[entry.path, entry.line] > _KEPT_REPEATS
            and entry is not entries[-1]
        ):
            frames[-1]["repeats"] = frames[-1].get("repeats", 0) + 1
            continue
        frames.append(describe_frame(entry.path, entry.line, entry.frame.f_code.co_name))
        if entry.frame not in running:
            frames[-1]["ended"] = True
        if with_locals and not frames[-1]["library"]:
            users.append((frames[-1], entry.frame))
    for described, frame in users[-_FRAMES_WITH_LOCALS:]:
        described["locals"] = snapshot(local_variables(frame))
    return frames


def describe_exception(
    exception: BaseException, entries: list[TracebackEntry], *, with_locals: bool
) -> protocol.ExceptionInfo:
    return _Chain(with_locals).describe(exception, entries)


class _Chain:
    def __init__(self, with_locals: bool) -> None:
        self._with_locals = with_locals
        self._visited: set[int] = set()

    def describe(
        self, link: BaseException, entries: list[TracebackEntry] | None = None
    ) -> protocol.ExceptionInfo:
        self._visited.add(id(link))
        if entries is None:
            entries = from_first_user_entry(entries_of(link.__traceback__))
        notes = static_attribute(link, "__notes__")
        described: protocol.ExceptionInfo = {
            "type": type(link).__name__,
            "message": text_of(link, str),
            "notes": [text_of(note, str) for note in notes[:_MOST_LINKS]] if type(notes) is list else [],
            "frames": _describe_entries(entries, self._with_locals),
            "children": [],
        }
        if is_a(link, SyntaxError) and type(path := static_attribute(link, "filename")) is str:
            if type(line := static_attribute(link, "lineno")) is int:
                described["frames"].append(describe_frame(path, line, "<module>"))
        members = members_of(link)
        described["children"] = [self.describe(member) for member in members if self._has_room_for(member)]
        if left_out := len(members) - len(described["children"]):
            described["notes"].append(f"{left_out} more exceptions of this group are not shown.")
        has_cause = link.__cause__ is not None or link.__suppress_context__
        earlier = link.__cause__ if has_cause else link.__context__
        if earlier is not None and self._has_room_for(earlier):
            described["cause" if has_cause else "context"] = self.describe(earlier)
        elif earlier is not None and id(earlier) not in self._visited:
            described["notes"].append(f"The chain goes on beyond {_MOST_LINKS} exceptions.")
        return described

    def _has_room_for(self, link: BaseException) -> bool:
        return id(link) not in self._visited and len(self._visited) < _MOST_LINKS
