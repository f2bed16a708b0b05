import multiprocessing
import os
import signal
import sys
from concurrent.futures import ProcessPoolExecutor


def test_somebody_else_reaps_the_workers():
    before = signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    try:
        with ProcessPoolExecutor(2) as pool:
            assert pool.submit(abs, -1).result() == 1
    finally:
        signal.signal(signal.SIGCHLD, before)
    process = multiprocessing.get_context("spawn").Process()
    process.start()
    os.waitpid(process.pid, 0)


def test_no_later_test_waits_for_them():
    assert not sys.modules["_assertpoint.background.processes"].has_children()
