"""Matches frames with the calls in the log, and logs where each stands and what its variables are.

A frame is known by its address, which Python gives to the next frame as soon as it ends. So after a gap, in
which one may have ended and another begun, it is the same call only with the same arguments and caller.
"""

from __future__ import annotations

from _thread import get_ident
from types import FrameType

from _assertpoint.base.inspecting.frames import frames_from
from _assertpoint.base.tracking import forks
from _assertpoint.base.tracking import work as works
from _assertpoint.recording.budget import Budget
from _assertpoint.recording.functions import Function, Functions
from _assertpoint.recording.heap import FOUND, NARROW, WIDE, Due, Heap, Reach, Seen
from _assertpoint.recording.log import Log
from _assertpoint.recording.shapes import Locals, address_of

#: pytest and unittest word a failure in these. A `__repr__` that they call is no part of the test.
_EXPLAINING = {"saferepr", "_saferepr", "safe_repr", "_call_reprcompare", "_format_assertmsg", "repr_failure"}
#: Hypothesis runs an example in this, and fails the test if that takes 200 ms.
_TIMING = "execute_once"
_MOST_JOINED = 200


class Call(Seen):
    """Also the scope of its variables."""

    __slots__ = (
        "arguments",
        "checked",
        "function",
        "gaps",
        "has_ended",
        "is_suspended",
        "line",
        "site",
        "stepped",
    )

    def __init__(self, number: int, function: Function) -> None:
        super().__init__(number)
        self.function = function
        self.line = 0
        self.is_suspended = self.has_ended = False
        self.arguments: tuple[int, ...] = ()
        self.site: tuple[int, int] | None = None
        #: The rounds in which it was last known to be this frame, and to be on this line.
        self.checked = self.stepped = 0
        #: How many gaps had begun by its last step.
        self.gaps = 0


#: The number of a call that is left out, with all below it.
MUTED = 0


def _site_of(frame: FrameType) -> tuple[int, int] | None:
    caller = frame.f_back
    return caller and (id(caller.f_code), caller.f_lasti)


class Stack:
    def __init__(self, log: Log, budget: Budget, functions: Functions, heap: Heap) -> None:
        self._log, self._add, self._budget = log, log.add, budget
        self._functions, self._heap = functions, heap
        #: By the id of a frame.
        self._calls: dict[int, Call] = {}
        #: It goes up whenever all events are switched on again.
        self.round = 0
        self.gaps = 0

    def known(self, frame: FrameType, function: Function) -> Call | None:
        call = self._calls.get(id(frame))
        if call is None or call.function is not function:
            return None
        if function.missed_start >= call.checked:
            self._budget.left -= 2
            if not function.shares_locals and call.arguments != self._arguments(function, frame):
                return None
            if function.can_suspend:
                # Whoever runs it now has to be looked up.
                call.is_suspended = True
            elif not call.has_ended and call.site != _site_of(frame):
                return None
            call.checked = self.round
        if function.is_expression and call.site != _site_of(frame):
            call.is_suspended = True
        return call

    def has_stepped(self, frame: FrameType, function: Function) -> bool:
        call = self._calls.get(id(frame))
        return call is not None and call.function is function and call.line != 0 and call.gaps == self.gaps

    def forget(self, frame: FrameType) -> None:
        """Another frame has its address."""
        call = self._calls.pop(id(frame), None)
        if call is not None and not call.has_ended:
            call.function.open_calls -= 1

    def leave(self, call: Call, frame: FrameType, ending: str) -> None:
        if ending == "yield":
            call.is_suspended = True
        elif ending == "return":
            self.forget(frame)
        else:
            # Its traceback may bring the frame to a failure.
            call.has_ended = True
            call.function.open_calls -= 1

    def start(self, frame: FrameType, function: Function) -> None:
        self._begin(frame, function, self._caller_of(frame), is_joined=False)

    def running(self, frame: FrameType, function: Function) -> Call:
        call = self.known(frame, function)
        if call is not None and not call.is_suspended and not call.has_ended:
            return call
        return self._join(frame, function, self._caller_of(frame))

    def step(self, call: Call, frame: FrameType, line: int, reach: Reach = NARROW) -> None:
        if call.number == MUTED:
            return
        # Nothing happens between the start of a call and its first line.
        if call.line or call.gaps != self.gaps or reach is not NARROW:
            self.look(call, frame, [], reach)
        call.line, call.stepped, call.gaps = line, self.round, self.gaps
        self._budget.left -= 2
        self._add(("line", call.number, line))

    def look(self, call: Call, frame: FrameType, due: list[Due], reach: Reach = NARROW) -> None:
        """Logs what the call's line has changed."""
        function = call.function
        if not function.shares_locals:
            variables = function.locals_of(frame)
            due.append((call, Locals((*variables, *variables.values())), call.number))
        elif call.state:
            call.state = None
            self._add(("unknown", call.number))
        self._update(function, frame, due, call.number, call.number, reach)
        if function.assigns_cells:
            self._look_at_cells(call, frame)

    def at_failure(self, places: list[tuple[FrameType, int]]) -> list[tuple[int, int]]:
        """The call and line of each frame, outermost first. One that was left out is logged now."""
        calls: list[Call] = []
        found: list[tuple[int, int]] = []
        for frame, line in places[-_MOST_JOINED:]:
            function = self._functions.of(frame)
            if function is None:
                continue
            call = self.known(frame, function)
            if call is None and frame in forks.inherited_frames:
                continue
            if call is None or call.number == MUTED:
                call = self._begin(frame, function, calls[-1] if calls else None, is_joined=True)
            if not call.has_ended and self._is_behind(call):
                self.step(call, frame, line, WIDE)
            elif not call.has_ended:
                self.look(call, frame, [], WIDE if len(places) < 10 else NARROW)
            calls.append(call)
            found.append((call.number, line))
            # Retry is to make a step of its own.
            call.line = -1
        return found

    def _update(
        self, function: Function, frame: FrameType, due: list[Due], cause: int, of_globals: int, reach: Reach
    ) -> None:
        if (members := function.globals_of(frame)) is not None:
            due.append((function.module.seen, members, of_globals))
        self._budget.left -= 3
        self._heap.update(due, function.names, cause, WIDE if self._budget.is_generous else reach)

    def _look_at_cells(self, call: Call, frame: FrameType) -> None:
        """`nonlocal` changes a variable of a frame further up."""
        shared = set(frame.f_code.co_freevars)
        for outer in frames_from(frame.f_back):
            self._budget.left -= 0.3
            other = self._calls.get(id(outer))
            code = outer.f_code
            if (
                other
                and other.state
                and other.function.code is code
                and not shared.isdisjoint(code.co_cellvars)
            ):
                variables = other.function.locals_of(outer)
                due: list[Due] = [(other, Locals((*variables, *variables.values())), call.number)]
                self._heap.update(due, other.function.names, call.number, NARROW)
                return

    def _arguments(self, function: Function, frame: FrameType) -> tuple[int, ...]:
        return tuple(map(address_of, map(function.locals_of(frame).get, function.parameters)))

    def _is_behind(self, call: Call) -> bool:
        return not call.line or (call.gaps != self.gaps and call.function.missed_line >= call.stepped)

    def _caller_of(self, frame: FrameType) -> Call | None:
        """Callers that began or went on unseen are logged on the way."""
        unseen: list[tuple[FrameType, Function]] = []
        caller: Call | None = None
        outer = frame.f_back
        while outer is not None and len(unseen) < _MOST_JOINED:
            self._budget.left -= 0.5
            function = self._functions.of(outer)
            if function is None:
                if outer.f_code.co_name in _EXPLAINING:
                    return Call(MUTED, self._functions.known[id(frame.f_code)])
                if outer.f_code.co_name == _TIMING:
                    self._budget.hurry()
            elif (call := self.known(outer, function)) and not call.is_suspended and not call.has_ended:
                caller = self._as_caller(call, outer)
                break
            elif call is None and outer in forks.inherited_frames:
                break
            else:
                unseen.append((outer, function))
            outer = outer.f_back
        for outer, function in reversed(unseen):
            caller = self._as_caller(self._join(outer, function, caller), outer)
        return caller

    def caught_up(self, call: Call, frame: FrameType) -> Call:
        """Logs its line, if it has come there unseen."""
        if self._is_behind(call):
            line = frame.f_lineno or frame.f_code.co_firstlineno
            self.step(call, frame, call.function.lines.get(line, line) if call.function.lines else line)
        return call

    def _as_caller(self, call: Call, frame: FrameType) -> Call:
        """A line can assign before it calls, as a comprehension does."""
        if call.state and not self._is_behind(call) and not call.function.shares_locals:
            variables = call.function.locals_of(frame)
            self._budget.left -= 2
            if tuple(map(address_of, variables.values())) != call.state[2][len(variables) :]:
                self.look(call, frame, [])
        return self.caught_up(call, frame)

    def _join(self, frame: FrameType, function: Function, caller: Call | None) -> Call:
        call = self.known(frame, function)
        if call is None or call.has_ended:
            return self._begin(frame, function, caller, is_joined=True)
        call.is_suspended, call.site = False, _site_of(frame)
        if call.number != MUTED:
            self._add(("resume", call.number, self._name(caller)))
        return call

    def _begin(self, frame: FrameType, function: Function, caller: Call | None, *, is_joined: bool) -> Call:
        """A call `is_joined` if it has begun unseen."""
        is_muted = caller is not None and caller.number == MUTED
        call = Call(MUTED if is_muted else self._log.new_number(), function)
        call.checked, call.gaps, call.site = self.round, self.gaps, _site_of(frame)
        variables = {} if is_joined and function.shares_locals else function.locals_of(frame)
        call.arguments = tuple(map(address_of, map(variables.get, function.parameters)))
        self._budget.left -= 6
        if not is_muted:
            cause = caller.number if caller and not is_joined else FOUND
            due: list[Due] = [(call, Locals((*variables, *variables.values())), cause)]
            self._update(function, frame, due, cause, FOUND, NARROW)
            self._add(("call", call.number, function.number, self._name(caller), is_joined))
        self.forget(frame)
        self._calls[id(frame)] = call
        function.open_calls += 1
        return call

    def _name(self, caller: Call | None) -> int | tuple[int, str]:
        """What no recorded call has called names its thread."""
        if caller is not None and caller.number != MUTED:
            return caller.number
        return get_ident(), works.whereabouts().thread
