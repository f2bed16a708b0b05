"""Starts each look at a frame's variables, its module and its callers, and knows whose line has run."""

from __future__ import annotations

from collections.abc import Iterator
from types import FrameType

from _assertpoint.base.hints import Any
from _assertpoint.recording.calls import Call
from _assertpoint.recording.depth import AT_FAILURE, NO_ROOM, Rooms
from _assertpoint.recording.heap import NOTHING, Due, Heap, Look
from _assertpoint.recording.mentions import Names
from _assertpoint.recording.objects import Seen

#: A look is made again if another thread has interrupted it.
_ATTEMPTS = range(3)
_NO_NAMES: Names = frozenset()


def _host(call: Call) -> Call | None:
    """A generator expression takes turns with its caller unseen."""
    return call.caller if call.function.is_expression else call


def _named_by(call: Call | None) -> Names:
    return call.function.mentions.on(call.line, call.line) if call else _NO_NAMES


class Looks:
    def __init__(self, heap: Heap, calls: dict[int, Call]) -> None:
        self._heap, self._calls = heap, calls
        #: The call whose line runs until the next event, if that is known.
        self.running: Call | None = None

    def before_line(self, call: Call, frame: FrameType, line: int, rooms: Rooms) -> None:
        """Logs what the call's last line has changed, and checks what the next one may."""
        names = _NO_NAMES if rooms is NO_ROOM else call.function.mentions.on(line, call.line)
        for _ in _ATTEMPTS:
            look = self._begin(names, call)
            self._read_scope(look, call, frame)
            if self._finish(look, call, frame, names, rooms):
                break
        self.running = call

    def at_result(
        self, call: Call, frame: FrameType, rooms: Rooms, result: object, known: Seen | None, *, leaves: bool
    ) -> int | Seen:
        """Returns the result's name in the log. If the call `leaves`, its caller's line goes on."""
        found: int | Seen = 0
        has_room = rooms is not NO_ROOM
        names = _named_by(call) | _named_by(call.caller if leaves else None) if has_room else _NO_NAMES
        for _ in _ATTEMPTS:
            look = self._begin(names, call)
            self._read_scope(look, call, frame)
            if leaves and has_room:
                self._read_caller(look, call, frame)
            if result is not NOTHING:
                found = look.result(result, known, has_room)
            if self._finish(look, call, frame, names, rooms):
                break
        self.running = call
        return found

    def on_entry(
        self, call: Call, frame: FrameType, rooms: Rooms, variables: tuple[Any, ...] | None, *, is_seen: bool
    ) -> None:
        """A call starts with these `variables`, or goes on. That `is_seen` unless it has happened earlier."""
        caller = call.caller
        names = _NO_NAMES
        if rooms is not NO_ROOM:
            names = (call.function.at_start if call.line == 0 else _named_by(call)) | _named_by(caller)
        for _ in _ATTEMPTS:
            look = self._begin(names, caller if is_seen else None)
            # A line can assign before it calls, as a comprehension does.
            self._read_caller(look, call, frame)
            if variables is None:
                self._read_scope(look, call, frame)
            else:
                look.scope(call.scope, variables, call.function.has_cells, is_seen and caller is not None)
            # The arguments come first.
            look.turn_around()
            if self._finish(look, call, frame, names, rooms):
                break
        self.running = call

    def at_failure(self, stack: list[tuple[Call, FrameType]]) -> None:
        """Outermost first."""
        cause = next((call for call, _ in reversed(stack) if not call.has_ended), None)
        for _ in _ATTEMPTS:
            look = self._begin(stack[-1][0].function.mentions.all, cause)
            for call, frame in reversed(stack):
                self._read_scope(look, call, frame)
            roots = [due for call, frame in stack for due in call.function.globals_of(frame)]
            if look.near(roots, AT_FAILURE):
                look.further((), AT_FAILURE)
            if look.finish():
                break
        # The user can change anything at the pause.
        self.running = None

    def _begin(self, names: Names, cause: Call | None) -> Look:
        running, self.running = self.running, None
        if cause is None:
            return Look(self._heap, names, 0, False)
        is_certain = cause is running or (running is not None and _host(cause) is _host(running))
        return Look(self._heap, names, cause.number, is_certain)

    def _read_scope(self, look: Look, call: Call, frame: FrameType) -> None:
        if call.function.shares_locals:
            look.skip(call.scope)
        else:
            look.scope(call.scope, call.function.locals_of(frame), call.function.has_cells)

    def _read_caller(self, look: Look, call: Call, frame: FrameType) -> None:
        if call.caller is not None and (outer := self._frame_of_caller(call, frame)):
            self._read_scope(look, call.caller, outer)

    def _finish(self, look: Look, call: Call, frame: FrameType, names: Names, rooms: Rooms) -> bool:
        if rooms is NO_ROOM:
            return look.finish()
        function = call.function
        is_near = function.assigns_globals or not names.isdisjoint(function.module.listing.listed)
        if look.near(function.globals_of(frame) if is_near else [], rooms):
            look.further(self._further_up(call, frame), rooms)
        return look.finish()

    def _further_up(self, call: Call, frame: FrameType) -> Iterator[list[Due]]:
        stamp = self._heap.stamp
        while True:
            function = call.function
            roots = function.globals_of(frame) if function.module.seen.checked != stamp else []
            if call.scope.checked != stamp and not function.shares_locals:
                roots.insert(0, (call.scope, function.locals_of(frame)))
            if roots:
                yield roots
            if call.caller is None or not (outer := self._frame_of_caller(call, frame)):
                return
            call, frame = call.caller, outer

    def _frame_of_caller(self, call: Call, frame: Any) -> FrameType | None:
        for _ in range(call.distance):
            frame = frame and frame.f_back
        return frame if frame is not None and self._calls.get(hash(frame)) is call.caller else None
