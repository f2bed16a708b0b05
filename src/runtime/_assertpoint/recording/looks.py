"""Starts each look at a frame's variables, its module and its callers, and knows whose line has run."""

from __future__ import annotations

from collections.abc import Iterator
from types import FrameType

from _assertpoint.base.hints import Any
from _assertpoint.recording.calls import Call
from _assertpoint.recording.depth import AT_FAILURE, Rooms
from _assertpoint.recording.heap import NOTHING, Due, Heap, Look
from _assertpoint.recording.objects import Seen

#: A look is made again if another thread has interrupted it.
_ATTEMPTS = 3


def _host(call: Call | None) -> Call | None:
    """A generator expression takes turns with its caller unseen."""
    return call.caller if call is not None and call.function.is_expression else call


class Looks:
    def __init__(self, heap: Heap, calls: dict[int, Call]) -> None:
        self._heap, self._calls = heap, calls
        #: The call whose line runs until the next event, if that is known.
        self.running: Call | None = None

    def after_line(
        self, call: Call, frame: FrameType, rooms: Rooms, result: object = NOTHING, known: Seen | None = None
    ) -> int | Seen:
        """Logs what the call's line has changed. Returns the name of the `result`."""
        found: int | Seen = 0
        for _ in range(_ATTEMPTS):
            look = self._begin(call, call)
            self._read_scope(look, call, frame)
            if result is not NOTHING:
                found = look.result(result, known)
            if self._finish(look, call, frame, rooms):
                break
        self.running = call
        return found

    def on_entry(
        self, call: Call, frame: FrameType, rooms: Rooms, variables: dict[str, Any] | None, *, is_seen: bool
    ) -> None:
        """A call starts with these `variables`, or goes on. That `is_seen` unless it has happened earlier."""
        caller = call.caller
        for _ in range(_ATTEMPTS):
            look = self._begin(call, caller if is_seen else None)
            if caller is not None and (outer := self._frame_of_caller(call, frame)):
                # A line can assign before it calls, as a comprehension does.
                self._read_scope(look, caller, outer)
                look.put_off()
            if variables is None:
                self._read_scope(look, call, frame)
            else:
                look.scope(call.scope, variables, is_new=is_seen and caller is not None)
            if self._finish(look, call, frame, rooms):
                break
        self.running = call

    def at_failure(self, stack: list[tuple[Call, FrameType]]) -> None:
        """Outermost first."""
        cause = next((call for call, _ in reversed(stack) if not call.has_ended), None)
        for _ in range(_ATTEMPTS):
            look = self._begin(stack[-1][0], cause)
            for call, frame in reversed(stack):
                self._read_scope(look, call, frame)
            roots = [due for call, frame in stack for due in call.function.globals_of(frame)]
            if look.finish(roots, iter(()), AT_FAILURE):
                break
        # The user can change anything at the pause.
        self.running = None

    def _begin(self, call: Call, cause: Call | None) -> Look:
        running, self.running = self.running, None
        if cause is None:
            return Look(self._heap, call.function.names, 0, False)
        is_certain = cause is running or (running is not None and _host(cause) is _host(running))
        return Look(self._heap, call.function.names, cause.number, is_certain)

    def _read_scope(self, look: Look, call: Call, frame: FrameType) -> None:
        if call.function.shares_locals:
            look.skip(call.scope)
        else:
            look.scope(call.scope, call.function.locals_of(frame))

    def _finish(self, look: Look, call: Call, frame: FrameType, rooms: Rooms) -> bool:
        function = call.function
        roots = function.globals_of(frame) if function.has_globals else []
        return look.finish(roots, self._further_up(call, frame), rooms)

    def _further_up(self, call: Call, frame: FrameType) -> Iterator[list[Due]]:
        if not call.function.has_globals:
            yield call.function.globals_of(frame)
        while call.caller is not None and (outer := self._frame_of_caller(call, frame)):
            call, frame = call.caller, outer
            roots = call.function.globals_of(frame)
            if call.scope.checked != self._heap.stamp and not call.function.shares_locals:
                roots.insert(0, (call.scope, call.function.locals_of(frame)))
            yield roots

    def _frame_of_caller(self, call: Call, frame: Any) -> FrameType | None:
        for _ in range(call.distance):
            frame = frame and frame.f_back
        return frame if frame is not None and self._calls.get(hash(frame)) is call.caller else None
