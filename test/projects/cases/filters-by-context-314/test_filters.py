import threading

import pytest


def expected():
    raise KeyError("expected")


def lost():
    raise KeyError("lost")  # stop


def run(target):
    thread = threading.Thread(target=target)
    thread.start()
    thread.join()


@pytest.mark.filterwarnings("ignore::pytest.PytestUnhandledThreadExceptionWarning")
def test_ignored():
    run(expected)


def test_red_after_that_filter_is_gone():
    run(lost)
