"""Which test this process is running. Other modules only read the variables here."""

from __future__ import annotations

from _assertpoint.base.tracking.tests import Test

test = Test(None, "import")
#: How many tests the run has.
test_count = 0
#: They are all cases of one parametrized test.
is_one_function = False
#: Some process of the run has stopped in the debugger since the test began.
was_stopped = False
#: How many times tests have read the captured log.
log_readings = 0


def switch_to(running: Test) -> None:
    global test
    test = running


def begin_test(running: Test) -> None:
    global test, was_stopped
    test, was_stopped = running, False


def note_test_count(count: int, *, of_one_function: bool = False) -> None:
    global test_count, is_one_function
    test_count, is_one_function = count, of_one_function


def note_stop() -> None:
    global was_stopped
    was_stopped = True


def note_log_reading() -> None:
    global log_readings
    log_readings += 1
