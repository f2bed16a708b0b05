"""One recording. It takes Python's events, and leaves a gap where they repeat too often.

In a gap each place that is reached is switched off, so the code soon runs at full speed. A place that is new
or rare ends the gap. Each method returns whether its event is still wanted from that place.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from types import FrameType

from _assertpoint.base.hints import Literal
from _assertpoint.base.tracking import session
from _assertpoint.recording import bytecode
from _assertpoint.recording.budget import OF_LAST_STATEMENT, OF_SETUP, OF_STATEMENT, Budget, Share
from _assertpoint.recording.current import Current
from _assertpoint.recording.functions import Function, Functions
from _assertpoint.recording.heap import NARROW, WIDE, Due, Heap
from _assertpoint.recording.log import Log
from _assertpoint.recording.stack import MUTED, Stack

Ending = Literal["return", "yield", "raise"]

#: In place of a value that is not known.
NOTHING = object()
#: Python has every function that runs afterwards instrumented again.
_COST_OF_WAKING = 1000
_MOST_EXCEPTIONS = 10_000
#: Iterators, generators and tasks end with these.
_SIGNALS = (StopIteration, StopAsyncIteration, GeneratorExit)
#: A place in a function is 0 for its start, a line, or one of these with an instruction's offset.
_LEAVING, _RAISING = 1 << 30, 1 << 31
_exc_info = sys.exc_info


def _share_of(function: Function, line: int) -> Share:
    test = session.test
    if test.phase == "setup":
        return OF_SETUP
    is_last = line >= function.last_line and test.place and test.place[2] == function.code.co_name
    return OF_LAST_STATEMENT if is_last else OF_STATEMENT


class Recorder:
    def __init__(self, switch_on: Callable[[], None], *, is_requested: bool, is_after_edit: bool) -> None:
        """`switch_on` undoes all switching off."""
        self.log, self.budget = Log(), Budget(is_requested=is_requested)
        self.functions = Functions(self.log, self.budget)
        self.heap = Heap(self.log, self.budget)
        self.stack = Stack(self.log, self.budget, self.functions, self.heap)
        self.is_after_edit = is_after_edit
        self._switch_on = switch_on
        self._is_in_gap = False
        self._exceptions = 0

    def started(self, frame: FrameType, function: Function) -> bool:
        if not self._admits(function, 0):
            function.missed_start = self.stack.round
            self.stack.forget(frame)
            return False
        self.stack.start(frame, function)
        return self._recorded()

    def reached(self, frame: FrameType, function: Function, line: int) -> bool:
        if function.is_one_line and self.stack.has_stepped(frame, function):
            return False
        is_new = function.is_test and self.budget.is_new_in_test(function.number << 32 | line)
        if is_new:
            self.budget.begin_section(_share_of(function, line))
        if not self._admits(function, line):
            function.missed_line = self.stack.round
            return False
        if function.is_guarded and _exc_info()[1] is not None and bytecode.is_at_guard(frame):
            self.budget.left -= 5
            return True
        call = self.stack.running(frame, function)
        now = function.lines.get(line, line) if function.lines else line
        # Pythons differ in how often they tell of a line that goes on, as after a `yield`.
        if now == call.line and call.gaps == self.stack.gaps:
            self.budget.left -= 2
            return True
        self.stack.step(call, frame, now, WIDE if is_new and self.budget.affords_wide_look() else NARROW)
        return self._recorded()

    def left(self, frame: FrameType, function: Function, ending: Ending, value: object) -> bool:
        if function.is_expression and ending == "yield":
            return False
        if self._admits(function, _LEAVING | frame.f_lasti):
            call = self.stack.running(frame, function)
        elif ending != "yield" and (known := self.stack.known(frame, function)) and not known.has_ended:
            call = known
        else:
            self.budget.left -= 1.5
            if ending == "yield":
                function.missed_start = self.stack.round
            # In a recursion, the call that began before the gap is the last to return.
            return function.open_calls > 0 and not function.can_suspend and not self.budget.is_short
        if call.number != MUTED:
            self.stack.caught_up(call, frame)
            due: list[Due] = []
            is_await = ending == "yield" and function.is_async
            number = 0 if value is NOTHING or is_await else self.heap.number_of(value, due, call.number)
            self.stack.look(call, frame, due)
            self.log.add((ending, call.number, number))
        self.stack.leave(call, frame, ending)
        return self._recorded()

    def raised(self, frame: FrameType, function: Function, exception: BaseException) -> bool:
        """An exception has reached this frame, which may yet catch it."""
        kind = type(exception)
        if any(kind is signal for signal in _SIGNALS) or not self._admits(function, _RAISING | frame.f_lasti):
            return False
        call = self.stack.caught_up(self.stack.running(frame, function), frame)
        if call.number != MUTED:
            due: list[Due] = []
            number = self.heap.number_of(exception, due, call.number)
            self.stack.look(call, frame, due)
            self.log.add(("exception", call.number, number))
        return self._recorded()

    def bears_another_exception(self) -> bool:
        """False if it is time to switch off the events of exceptions, which goes only for all code."""
        self.budget.left -= 1
        self._exceptions += 1
        if self._exceptions < min(_MOST_EXCEPTIONS, self.budget.left / 20):
            return True
        self.begin_gap()
        return False

    def begin_gap(self) -> None:
        if not self._is_in_gap:
            self._is_in_gap = True
            self._recorded()

    def begin_task(self) -> None:
        """In a pool's worker, where any task may be the one that fails."""
        self.budget.begin_section(OF_SETUP)
        if self._is_in_gap and self.budget.left > 20 * _COST_OF_WAKING:
            self._end_gap()

    def _admits(self, function: Function, place: int) -> bool:
        budget = self.budget
        hits = budget.count(function.number << 32 | place)
        if Current.has_overflowed:
            Current.has_overflowed = False
            self.begin_gap()
        if not self._is_in_gap:
            if budget.affords(hits):
                return True
            self.begin_gap()
            return False
        if budget.ends_gap(hits) and budget.left > 10 * _COST_OF_WAKING:
            self._end_gap()
            return True
        return budget.affords_in_gap(hits)

    def _end_gap(self) -> None:
        self._is_in_gap = False
        self._exceptions = 0
        self.budget.left -= _COST_OF_WAKING
        self.stack.round += 1
        self._switch_on()

    def _recorded(self) -> bool:
        if self._is_in_gap:
            self.stack.gaps += 1
            self.log.add(("gap",))
        return True
