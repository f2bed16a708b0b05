"""A pytest plugin that prints the CPU time of the test process from the end of collection on."""

import time

started = []


def pytest_collection_finish():
    started.append(time.process_time())


def pytest_unconfigure():
    print(f"running time {time.process_time() - started[0]}")
