"""Matches frames with the calls in the log, and logs where each stands.

A frame is known by its address, which Python gives to the next frame as soon as it ends. So after a gap in
which it may have ended and another begun, it counts as a new call.
"""

from __future__ import annotations

from _thread import get_ident
from types import FrameType

from _assertpoint.base.tracking import forks
from _assertpoint.base.tracking import work as works
from _assertpoint.recording.calls import MUTED, Call
from _assertpoint.recording.classes import address_of
from _assertpoint.recording.depth import SHALLOW, Rooms
from _assertpoint.recording.functions import Function, Functions
from _assertpoint.recording.heap import Heap
from _assertpoint.recording.log import Log
from _assertpoint.recording.looks import Looks
from _assertpoint.recording.objects import Seen

#: pytest and unittest word a failure in these. A `__repr__` that they call is no part of the test.
_EXPLAINING = {"saferepr", "_saferepr", "safe_repr", "_call_reprcompare", "_format_assertmsg", "repr_failure"}
_MOST_JOINED = 200

#: A call, and how many frames further up it is.
Caller = tuple[Call | None, int]


def _site_of(frame: FrameType) -> tuple[int, int] | None:
    caller = frame.f_back
    return caller and (address_of(caller.f_code), caller.f_lasti)


class Stack:
    def __init__(self, log: Log, functions: Functions, heap: Heap) -> None:
        self._log, self._add, self._functions = log, log.add, functions
        self._of_locals = heap.objects.shapes.of_locals
        #: By the hash of a frame, which is made of its address.
        self._calls: dict[int, Call] = {}
        self.looks = Looks(heap, self._calls)
        #: It goes up whenever all events are switched on again.
        self.round = 0
        #: The last round in which the events of exceptions were off.
        self.missed_exceptions = -1
        self.gaps = 0

    def known(self, frame: FrameType, function: Function) -> Call | None:
        call = self._calls.get(hash(frame))
        if call is None or call.function is not function:
            return None
        since = call.verified
        if function.missed_start >= since:
            may_have_ended = function.can_suspend or max(function.missed_end, self.missed_exceptions) >= since
            if call.has_ended or may_have_ended:
                self.forget(frame)
                return None
            call.verified = self.round
        if function.can_suspend and (
            call.site != _site_of(frame) if function.is_expression else function.missed_yield >= since
        ):
            # Whoever runs it now has to be looked up.
            call.is_suspended, call.verified = True, self.round
        return call

    def has_stepped(self, frame: FrameType, function: Function) -> bool:
        call = self._calls.get(hash(frame))
        return call is not None and call.function is function and call.line != 0 and call.gaps == self.gaps

    def forget(self, frame: FrameType) -> None:
        """Another frame has its address."""
        call = self._calls.pop(hash(frame), None)
        if call is not None and not call.has_ended:
            call.function.open_calls -= 1

    def leave(self, call: Call, frame: FrameType, ending: str) -> None:
        self.looks.running = call.caller
        if ending == "yield":
            call.is_suspended = True
        elif ending == "return":
            self.forget(frame)
        else:
            # Its traceback may bring the frame to a failure.
            call.has_ended = True
            call.function.open_calls -= 1

    def start(self, frame: FrameType, function: Function, rooms: Rooms) -> None:
        self._begin(frame, function, self._caller_of(frame), rooms, is_joined=False)

    def resume(self, frame: FrameType, function: Function, rooms: Rooms) -> None:
        self._join(frame, function, self._caller_of(frame), rooms, is_seen=True)

    def running(self, frame: FrameType, function: Function) -> Call:
        call = self.known(frame, function)
        if call is not None and not call.is_suspended and not call.has_ended:
            return call
        return self._join(frame, function, self._caller_of(frame), SHALLOW, is_seen=False)

    def step(self, call: Call, frame: FrameType, line: int, rooms: Rooms | None) -> None:
        """Without `rooms`, the last look still holds."""
        if call.number == MUTED:
            return
        if rooms is not None:
            self.looks.before_line(call, frame, line, rooms)
        call.line, call.stepped, call.gaps = line, self.round, self.gaps
        self._add(("line", call.number, line))

    def caught_up(self, call: Call, frame: FrameType) -> Call:
        """Logs its line, if it has come there unseen."""
        if self._is_behind(call):
            line = frame.f_lineno or frame.f_code.co_firstlineno
            self.step(
                call, frame, call.function.lines.get(line, line) if call.function.lines else line, SHALLOW
            )
        return call

    def at_failure(self, places: list[tuple[FrameType, int]]) -> list[tuple[int, int]]:
        """The call and line of each frame, outermost first. One that was left out is logged now."""
        stack: list[tuple[Call, FrameType]] = []
        found: list[tuple[int, int]] = []
        for frame, line in places[-_MOST_JOINED:]:
            function = self._functions.of(frame)
            if function is None:
                continue
            call = self.known(frame, function)
            if call is None and frame in forks.inherited_frames:
                continue
            if call is None or call.number == MUTED:
                caller = stack[-1][0] if stack else None
                call = self._begin(frame, function, (caller, 1), SHALLOW, is_joined=True)
            stack.append((call, frame))
            if not call.has_ended and self._is_behind(call):
                self.looks.at_failure(stack[-1:] if len(places) > 10 else stack)
                self.step(call, frame, line, None)
            found.append((call.number, line))
            # Retry is to make a step of its own.
            call.line = -1
        if stack:
            self.looks.at_failure(stack)
        return found

    def _is_behind(self, call: Call) -> bool:
        return not call.line or (call.gaps != self.gaps and call.function.missed_line >= call.stepped)

    def _caller_of(self, frame: FrameType) -> Caller:
        """Callers that began or went on unseen are logged on the way."""
        unseen: list[tuple[FrameType, Function, int]] = []
        caller: Call | None = None
        outer, distance = frame.f_back, 1
        while outer is not None and len(unseen) < _MOST_JOINED:
            code = outer.f_code
            function = self._functions.known.get(address_of(code)) or self._functions.of_code(code, outer)
            if function is None:
                if code.co_name in _EXPLAINING:
                    muted = self._functions.known[address_of(frame.f_code)]
                    return Call(Seen(MUTED, self._of_locals), muted), distance
            elif (call := self.known(outer, function)) and not call.is_suspended and not call.has_ended:
                caller = self.caught_up(call, outer)
                break
            elif call is None and outer in forks.inherited_frames:
                break
            else:
                unseen.append((outer, function, distance))
            outer, distance = outer.f_back, distance + 1
        for outer, function, nearer in reversed(unseen):
            joined = self._join(outer, function, (caller, distance - nearer), SHALLOW, is_seen=False)
            caller, distance = self.caught_up(joined, outer), nearer
        return caller, distance

    def _join(self, frame: FrameType, function: Function, by: Caller, rooms: Rooms, *, is_seen: bool) -> Call:
        call = self.known(frame, function)
        if call is None or call.has_ended:
            return self._begin(frame, function, by, rooms, is_joined=True)
        call.is_suspended, call.site = False, _site_of(frame) if function.is_expression else None
        if call.number != MUTED:
            call.caller, call.distance = by if by[0] is None or by[0].number != MUTED else (None, 0)
            self.looks.on_entry(call, frame, rooms, None, is_seen=is_seen)
            self._add(("resume", call.number, self._name(call.caller)))
        return call

    def _begin(
        self, frame: FrameType, function: Function, by: Caller, rooms: Rooms, *, is_joined: bool
    ) -> Call:
        """A call `is_joined` if it has begun unseen."""
        caller = by[0]
        is_muted = caller is not None and caller.number == MUTED
        call = Call(Seen(MUTED if is_muted else self._log.new_number(), self._of_locals), function)
        call.caller, call.distance = by
        call.verified, call.gaps = self.round, self.gaps
        if function.is_expression:
            call.site = _site_of(frame)
        if not is_muted:
            variables = None if is_joined and function.shares_locals else function.locals_of(frame)
            self.looks.on_entry(call, frame, rooms, variables, is_seen=not is_joined)
            self._add(("call", call.number, function.number, self._name(caller), is_joined))
        self.forget(frame)
        self._calls[hash(frame)] = call
        function.open_calls += 1
        return call

    def _name(self, caller: Call | None) -> int | tuple[int, str]:
        """What no recorded call has called names its thread."""
        return caller.number if caller is not None else (get_ident(), works.whereabouts().thread)
