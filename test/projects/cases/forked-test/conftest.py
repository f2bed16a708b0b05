"""Runs each test in a forked child, which sends its reports home."""

import os
import pickle

from _pytest.runner import runtestprotocol


def pytest_runtest_protocol(item):
    reading, writing = os.pipe()
    hooks, config = item.ihook, item.config
    if os.fork() == 0:
        reports = runtestprotocol(item, log=False)
        with open(writing, "wb") as pipe:
            pickle.dump(
                [hooks.pytest_report_to_serializable(config=config, report=each) for each in reports], pipe
            )
        os._exit(0)
    os.close(writing)
    with open(reading, "rb") as pipe:
        for data in pickle.load(pipe):
            hooks.pytest_runtest_logreport(
                report=hooks.pytest_report_from_serializable(config=config, data=data)
            )
    os.wait()
    return True
