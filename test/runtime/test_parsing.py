import threading
import warnings

from _assertpoint.base.source.parsing import no_compiler_warnings, parse_quietly


def test_a_second_reading_gives_no_warning():
    with warnings.catch_warnings(record=True) as given:
        warnings.simplefilter("always")
        parse_quietly(r"pattern = '\d'")
        with no_compiler_warnings("/project/test_it.py"):
            compile("x is 1", "/project/test_it.py", "exec")
            compile("x is 2", "/project/other.py", "exec")
    assert [each.filename for each in given] == ["/project/other.py"]


def test_readings_that_overlap_leave_the_filters_as_they_were():
    before = list(warnings.filters)
    entered, first_left = threading.Event(), threading.Event()

    def second():
        with no_compiler_warnings("it.py"):
            entered.set()
            first_left.wait()

    thread = threading.Thread(target=second)
    with no_compiler_warnings("it.py"):
        thread.start()
        entered.wait()
    first_left.set()
    thread.join()
    assert warnings.filters == before
