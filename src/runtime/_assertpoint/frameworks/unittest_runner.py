"""Runs unittest's own loader and text runner."""

from __future__ import annotations

import argparse
import os
import sys
import unittest
from typing import NoReturn

from _assertpoint import sources
from _assertpoint.channel import channel
from _assertpoint.frameworks import cases, lifecycle
from _assertpoint.frameworks.unittest_loading import Loader, flatten
from _assertpoint.frameworks.unittest_recording import Recorder, describe_case
from _assertpoint.session import session

_USAGE_ERROR = 4
_NO_TESTS = 5


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(
            f'unittest cannot use "args": {message}. It takes {self.format_usage().split(" ", 2)[2].strip()}'
        )


def _parse(args: list[str]) -> argparse.Namespace:
    parser = _Parser(prog="unittest", add_help=False)
    parser.add_argument("-v", "--verbose", dest="verbosity", action="store_const", const=2, default=1)
    parser.add_argument("-q", "--quiet", dest="verbosity", action="store_const", const=0)
    parser.add_argument("-f", "--failfast", action="store_true")
    parser.add_argument("-b", "--buffer", action="store_true")
    parser.add_argument("-c", "--catch", action="store_true")
    parser.add_argument("--locals", action="store_true")
    parser.add_argument("-k", dest="patterns", action="append")
    parser.add_argument("-s", "--start-directory", dest="start")
    parser.add_argument("-p", "--pattern", default="test*.py")
    parser.add_argument("-t", "--top-level-directory", dest="top")
    parser.add_argument("names", nargs="*")
    is_discover = args[:1] == ["discover"]
    parsed = parser.parse_intermixed_args(args[is_discover:])
    if is_discover:
        vars(parsed).update(zip(("start", "pattern", "top"), parsed.names, strict=False), names=[])
    return parsed


def run() -> int:
    options = session.options
    sys.argv = [f"{os.path.basename(sys.executable)} -m unittest", *options["args"]]
    try:
        arguments = _parse(options["args"])
        sources.test_patterns.append(arguments.pattern)
        loader = Loader(arguments.start, arguments.pattern, arguments.top)
        loader.testNamePatterns = arguments.patterns and [
            p if "*" in p else f"*{p}*" for p in arguments.patterns
        ]
        suite = loader.load(options["tests"] or arguments.names, options["exclude"])
    except (ValueError, ImportError) as error:
        channel.send({"type": "problem", "message": str(error)})
        return _USAGE_ERROR
    if options["discover"]:
        lifecycle.announce([describe_case(case) for case in flatten(suite)])
        return 0

    cases.install()
    recorder = Recorder()
    recorder.watch_next_run()
    if arguments.catch:
        unittest.installHandler()
    runner = unittest.TextTestRunner(
        verbosity=arguments.verbosity,
        failfast=arguments.failfast or options["failFast"],
        buffer=arguments.buffer,
        tb_locals=arguments.locals,
        warnings=None if sys.warnoptions else "default",
    )
    has_tests = suite.countTestCases() > 0
    result = runner.run(suite)
    return int(not result.wasSuccessful()) if has_tests else _NO_TESTS
