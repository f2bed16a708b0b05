"""One recording. It takes Python's events, and leaves a gap where they repeat too often.

In a gap each place that is reached is switched off, so the code soon runs at full speed. A place that is new
or rare ends the gap. Each method returns whether its event is still wanted from that place.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from types import FrameType

from _assertpoint import protocol
from _assertpoint.base.hints import Literal
from _assertpoint.base.tracking import overhead, session
from _assertpoint.recording import bytecode
from _assertpoint.recording.budget import Budget
from _assertpoint.recording.calls import MUTED
from _assertpoint.recording.classes import address_of
from _assertpoint.recording.current import Current
from _assertpoint.recording.deadlines import Deadlines
from _assertpoint.recording.depth import FOR_EXCEPTION, NO_ROOM, Depth, Rooms
from _assertpoint.recording.functions import Function, Functions
from _assertpoint.recording.heap import NOTHING, Heap
from _assertpoint.recording.log import Log
from _assertpoint.recording.objects import Seen
from _assertpoint.recording.stack import Stack

Ending = Literal["return", "yield", "raise"]

#: A recording that the user has restarted the test for may take so many times as much.
_ON_REQUEST = 3
#: In a large run nearly all recordings are never read, so each has less time for values.
_MANY_TESTS, _DEPTH_AMONG_MANY = 25, 0.2
#: Libraries raise them too, and their events cannot be switched off place by place.
_MOST_EXCEPTIONS, _MOST_EXCEPTIONS_IN_GAP = 1_000_000, 2000
#: A place in a function is 0 for its start, a line, or one of these with an instruction's offset.
_LEAVING, _RAISING, _RESUMING = 1 << 30, 2 << 30, 3 << 30
#: Of our own time, between two searches for deadlines.
_SECONDS_UNWATCHED = 0.005
_exc_info = sys.exc_info
_traceback_of = vars(BaseException)["__traceback__"].__get__


def _is_last(function: Function, line: int) -> bool:
    test = session.test
    return bool(line >= function.last_line and test.place and test.place[2] == function.code.co_name)


def _has_been_here(exception: BaseException, frame: FrameType) -> bool:
    """As with `raise error` in its handler."""
    traceback = _traceback_of(exception)
    earlier = traceback and traceback.tb_next
    return earlier is not None and earlier.tb_frame is frame


def _number(found: int | Seen) -> int:
    return found if isinstance(found, int) else found.number


class Recorder:
    def __init__(self, switch_on: Callable[[], None], *, is_requested: bool, is_after_edit: bool) -> None:
        """`switch_on` undoes all switching off."""
        scale = _ON_REQUEST if is_requested else 1
        self.log, self.budget = Log(), Budget(scale=scale)
        is_one_of_many = session.test_count > _MANY_TESTS and not is_requested
        self.depth = Depth(scale=_DEPTH_AMONG_MANY if is_one_of_many else scale)
        self.heap = Heap(self.log, self.depth)
        self.functions = Functions(self.log, self.heap.objects)
        self.stack = Stack(self.log, self.functions, self.heap)
        self.is_after_edit = is_after_edit
        self._switch_on = switch_on
        self._gap: protocol.Gap | None = None
        self._exceptions_left = _MOST_EXCEPTIONS
        self._deadlines, self._next_watch = Deadlines(), 0.0

    def has_taken(self, seconds: float) -> None:
        if overhead.add(seconds) > self._next_watch:
            self._watch_deadlines()

    def started(self, frame: FrameType, function: Function) -> bool:
        place = function.number << 32
        runs = self.budget.count(place)
        if not self._admits(place, runs):
            function.missed_start = self.stack.round
            self.stack.forget(frame)
            return False
        self.stack.start(frame, function, self.depth.rooms(runs))
        return self._recorded()

    def resumed(self, frame: FrameType, function: Function) -> bool:
        if function.is_expression:
            return False
        place = function.number << 32 | _RESUMING | frame.f_lasti
        runs = self.budget.count(place)
        if not self._admits(place, runs):
            return False
        self.stack.resume(frame, function, self.depth.rooms(runs))
        return self._recorded()

    def reached(self, frame: FrameType, function: Function, line: int) -> bool:
        budget, stack = self.budget, self.stack
        if function.is_one_line and stack.has_stepped(frame, function):
            return False
        place = function.number << 32 | line
        runs = budget.count(place)
        is_statement = function.is_test and budget.is_statement(runs)
        if is_statement:
            if self.depth.is_hurried:
                self._watch_deadlines()
            budget.begin_statement(is_last=_is_last(function, line))
        if not self._admits(place, runs, is_line=not is_statement):
            function.missed_line = stack.round
            return False
        if function.is_guarded and _exc_info()[1] is not None and bytecode.is_at_guard(frame):
            return True
        call = stack.running(frame, function)
        now = function.lines.get(line, line) if function.lines else line
        if call.gaps != stack.gaps or now != call.line:
            budget.lines_left -= 1
            if is_statement and runs == 1:
                stack.step(call, frame, now, self.depth.rooms_of_statement())
            else:
                # Nothing happens between the start of a call and its first line.
                is_first = not call.line and stack.looks.running is call
                stack.step(call, frame, now, None if is_first else self.depth.rooms(runs))
            return self._recorded()
        # Pythons differ in how often they tell of a line that goes on, as after a `yield`.
        return True

    def left(self, frame: FrameType, function: Function, ending: Ending, value: object) -> bool:
        if function.is_expression and ending == "yield":
            return False
        stack = self.stack
        place = function.number << 32 | _LEAVING | frame.f_lasti
        runs = self.budget.count(place)
        if self._admits(place, runs):
            call = stack.running(frame, function)
        elif ending != "yield" and (known := stack.known(frame, function)) and not known.has_ended:
            call = known
        elif ending == "yield":
            function.missed_yield = stack.round
            return False
        elif function.open_calls > 0 and not function.can_suspend and self.budget.awaits_return():
            # In a recursion, the call that began before the gap is the last to return.
            return True
        else:
            function.missed_end = stack.round
            return False
        if call.number != MUTED:
            stack.caught_up(call, frame)
            result = NOTHING if ending == "yield" and function.is_async else value
            arrived = call.exception
            if arrived is not None and (ending != "raise" or arrived.address != address_of(value)):
                arrived = None
            rooms = self._rooms_of_exception(runs) if ending == "raise" else self.depth.rooms(runs)
            found = stack.looks.at_result(call, frame, rooms, result, arrived, leaves=True)
            self.log.add((ending, call.number, _number(found)))
            if ending != "yield":
                self.heap.note_return(found)
        stack.leave(call, frame, ending)
        return self._recorded()

    def raised(self, frame: FrameType, function: Function, exception: BaseException) -> bool:
        """An exception has reached this frame, which may yet catch it."""
        kind = type(exception)
        # Iterators, generators and tasks end with these.
        if kind is StopIteration or kind is StopAsyncIteration or kind is GeneratorExit:
            return False
        place = function.number << 32 | _RAISING | frame.f_lasti
        runs = self.budget.count(place)
        if not self._admits(place, runs):
            return False
        call = self.stack.caught_up(self.stack.running(frame, function), frame)
        if call.number != MUTED:
            arrived = call.exception if _has_been_here(exception, frame) else None
            if arrived is not None and arrived.address != address_of(exception):
                arrived = None
            found = self.stack.looks.at_result(
                call, frame, self._rooms_of_exception(runs), exception, arrived, leaves=False
            )
            call.exception = found if isinstance(found, Seen) else None
            self.log.add(("exception", call.number, _number(found)))
        return self._recorded()

    def bears_another_exception(self) -> bool:
        """False if it is time to switch off the events of exceptions, which goes only for all code."""
        self._exceptions_left -= 1
        if self._exceptions_left > 0:
            return True
        self.miss_exceptions()
        return False

    def miss_exceptions(self) -> None:
        self.stack.missed_exceptions = self.stack.round
        self.begin_gap(self.budget.gap)

    def lose_thread(self) -> None:
        """No more events will come from this thread."""
        self.miss_exceptions()
        for each in list(self.functions.known.values()):
            each.missed_start = each.missed_line = each.missed_yield = self.stack.round

    def begin_gap(self, gap: protocol.Gap) -> None:
        if self._gap is None:
            self._gap = gap
            self._exceptions_left = _MOST_EXCEPTIONS_IN_GAP
            self._recorded()

    def begin_task(self) -> None:
        """In a pool's worker, where any task may be the one that fails."""
        self.budget.begin_statement()
        if self._gap and self.budget.ends_gap(0):
            self._end_gap()

    def _rooms_of_exception(self, runs: int) -> Rooms:
        rooms = self.depth.rooms(runs)
        return FOR_EXCEPTION if rooms is NO_ROOM else rooms

    def _watch_deadlines(self) -> None:
        self._next_watch = overhead.seconds + _SECONDS_UNWATCHED
        in_code = [each.time_limit or 0 for each in self.functions.timed if each.open_calls]
        used = self._deadlines.used(overhead.seconds, in_code)
        self.depth.is_hurried = used > 0.4
        if used >= 1:
            self.budget.hurry()
        else:
            self.budget.is_hurried = False

    def _admits(self, place: int, runs: int, *, is_line: bool = False) -> bool:
        budget = self.budget
        if self._gap is None and not Current.has_overflowed and budget.is_whole():
            return True
        if Current.has_overflowed:
            Current.has_overflowed = False
            self.stack.missed_exceptions = self.stack.round
            self.begin_gap("overflow")
        if self._gap is None:
            if budget.affords(place):
                return True
            self.begin_gap(budget.gap)
        elif budget.ends_gap(place):
            self._end_gap()
            return True
        if runs == 1 and budget.affords_first_run(is_line=is_line):
            return True
        if self._gap != budget.gap and not budget.is_whole():
            self._gap = budget.gap
            self._recorded()
        return False

    def _end_gap(self) -> None:
        self._gap = None
        self._exceptions_left = _MOST_EXCEPTIONS if self.budget.is_whole() else 10 * _MOST_EXCEPTIONS_IN_GAP
        self.stack.round += 1
        self._switch_on()

    def _recorded(self) -> bool:
        if self._gap is not None:
            self.stack.gaps += 1
            self.stack.looks.running = None
            self.heap.note_gap()
            self.log.add(("gap", self._gap))
        return True
