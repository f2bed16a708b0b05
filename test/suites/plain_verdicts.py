"""Records a plain run's verdicts and failing lines, sharing no code with Assertpoint.

For pytest it is a plugin. For unittest, run it as a script with the tests' names.
"""

import json
import os
import sys
import unittest

RANK = ["passed", "skipped", "xpassed", "xfailed", "errored", "failed"]
RED = ("failed", "errored")
verdicts = {}


def failing_line(traceback):
    line = None
    while traceback:
        path = os.path.abspath(traceback.tb_frame.f_code.co_filename)
        if path.startswith(ROOT) and os.path.exists(path):
            line = f"{os.path.relpath(path, ROOT)}:{traceback.tb_lineno}"
        traceback = traceback.tb_next
    return line


def record(test, outcome, lines=()):
    verdict = verdicts.setdefault(test, {"outcome": "passed", "lines": []})
    verdict["outcome"] = max(verdict["outcome"], outcome, key=RANK.index)
    verdict["lines"] += lines


def save():
    with open(DESTINATION, "w") as file:
        json.dump(verdicts, file)


ROOT = os.getcwd() + os.sep
DESTINATION = os.environ.get("VERDICTS_FILE")

if __name__ == "__main__":
    # unittest reports a class's set-up once. It is the verdict of each test that it was to serve.
    served = {}

    def note_classes(suite):
        for test in suite:
            if isinstance(test, unittest.BaseTestSuite):
                note_classes(test)
            else:
                served.setdefault(f"setUpClass ({unittest.util.strclass(type(test))})", []).append(test.id())

    class Runner(unittest.TextTestRunner):
        def run(self, test):
            note_classes(test)
            return super().run(test)

    class Result(unittest.TextTestResult):
        def addSubTest(self, test, subtest, error):
            super().addSubTest(test, subtest, error)
            record(test.id(), "failed" if error else "passed", [failing_line(error[2])] if error else [])

    def recording(method, outcome):
        def add(self, test, *details):
            getattr(unittest.TextTestResult, method)(self, test, *details)
            if not hasattr(test, "_subDescription"):
                for name in served.get(test.id(), [test.id()]):
                    record(name, outcome, [failing_line(details[0][2])] if outcome in RED else [])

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
    unittest.main(None, testRunner=Runner(resultclass=Result), exit=False)
    save()
else:
    import pytest

    # The summary's other categories, such as "rerun" and "retried", are no verdicts.
    OUTCOME_OF_CATEGORY = {"error": "errored", **{outcome: outcome for outcome in RANK}}

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_makereport(call):
        report = yield
        if report.failed:
            # On the report, it also gets here from a worker or a forked child.
            report.failing_lines = [failing_line(call.excinfo and call.excinfo.tb)]
        return report

    class Recorder:
        def __init__(self, config):
            self.config = config

        @pytest.hookimpl(trylast=True)
        def pytest_runtest_logreport(self, report):
            category = self.config.hook.pytest_report_teststatus(report=report, config=self.config)[0]
            outcome = OUTCOME_OF_CATEGORY.get(category)
            if type(report).__name__.lower() == "subtestreport":
                # A subtest can only turn its test red.
                outcome = "failed" if report.failed else None
            if outcome:
                record(report.nodeid, outcome, getattr(report, "failing_lines", []) if outcome in RED else [])

        def pytest_collectreport(self, report):
            if report.failed:
                record(report.nodeid, "errored", [None])
            elif report.skipped:
                record(report.nodeid, "skipped")

        def pytest_unconfigure(self):
            save()

    def pytest_configure(config):
        if not hasattr(config, "workerinput"):
            config.pluginmanager.register(Recorder(config))
