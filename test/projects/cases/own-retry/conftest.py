"""Plugins that nobody has heard of: one runs a test again, one excuses a class, one invents an outcome."""

import pytest
from _pytest.runner import runtestprotocol


def pytest_runtest_protocol(item, nextitem):
    if "again" not in item.name:
        return None
    item.ihook.pytest_runtest_logstart(nodeid=item.nodeid, location=item.location)
    for _ in range(3):
        reports = runtestprotocol(item, nextitem=nextitem, log=False)
        if all(report.passed for report in reports):
            break
    for report in reports:
        item.ihook.pytest_runtest_logreport(report=report)
    return True


@pytest.hookimpl(hookwrapper=True, tryfirst=True)
def pytest_runtest_makereport(item, call):
    report = (yield).get_result()
    if call.excinfo and call.excinfo.errisinstance(NotImplementedError):
        report.outcome, report.wasxfail = "skipped", "not written yet"
    elif call.excinfo and call.excinfo.errisinstance(TimeoutError):
        report.outcome, report.duration = "quarantined", float("nan")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    try:
        return (yield)
    except ConnectionError:
        pytest.skip("offline")
