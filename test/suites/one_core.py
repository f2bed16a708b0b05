"""A pytest plugin that keeps the test process on one core, and prints its CPU time."""

import os
import time

if hasattr(os, "sched_setaffinity"):
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})


def pytest_unconfigure():
    print(f"CPU time {time.process_time()}")
