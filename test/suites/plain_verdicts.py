"""Records a plain run's verdicts and failing lines, sharing no code with Assertpoint.

For pytest it is a plugin. For unittest, run it as a script with the tests' names.
"""

import json
import os
import sys
import unittest

RANK = ["passed", "skipped", "xpassed", "xfailed", "errored", "failed"]
verdicts = {}


def record(test, outcome, traceback=None):
    verdict = verdicts.setdefault(test, {"outcome": "passed", "lines": []})
    verdict["outcome"] = max(verdict["outcome"], outcome, key=RANK.index)
    if outcome in ("failed", "errored"):
        line = None
        while traceback:
            path = os.path.abspath(traceback.tb_frame.f_code.co_filename)
            if path.startswith(ROOT) and os.path.exists(path):
                line = f"{os.path.relpath(path, ROOT)}:{traceback.tb_lineno}"
            traceback = traceback.tb_next
        verdict["lines"].append(line)


def save():
    with open(DESTINATION, "w") as file:
        json.dump(verdicts, file)


ROOT = os.getcwd() + os.sep
DESTINATION = os.environ.get("VERDICTS_FILE")

if __name__ == "__main__":

    class Result(unittest.TextTestResult):
        def addSubTest(self, test, subtest, error):
            super().addSubTest(test, subtest, error)
            record(test.id(), "failed" if error else "passed", error and error[2])

    def recording(method, outcome):
        def add(self, test, *details):
            getattr(unittest.TextTestResult, method)(self, test, *details)
            if not hasattr(test, "_subDescription"):
                record(test.id(), outcome, details[0][2] if outcome in ("failed", "errored") else None)

        setattr(Result, method, add)

    methods = [
        "addSuccess",
        "addSkip",
        "addUnexpectedSuccess",
        "addExpectedFailure",
        "addError",
        "addFailure",
    ]
    for method, outcome in zip(methods, RANK, strict=True):
        recording(method, outcome)
    sys.path[0] = os.getcwd()
    unittest.main(None, testRunner=unittest.TextTestRunner(resultclass=Result), exit=False)
    save()
else:
    import pytest

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_makereport(call):
        report = yield
        outcome = "errored" if report.failed and call.when != "call" else report.outcome
        if hasattr(report, "wasxfail"):
            outcome = "xfailed" if report.skipped else "xpassed"
        record(report.nodeid, outcome, call.excinfo and call.excinfo.tb)
        return report

    def pytest_collectreport(report):
        if not report.passed:
            record(report.nodeid, "errored" if report.failed else "skipped")

    def pytest_unconfigure():
        save()
