"""Runs unittest's own loader and text runner."""

from __future__ import annotations

import argparse
import os
import sys
import unittest
from functools import partial
from typing import Any, NoReturn

from _assertpoint.base import settings
from _assertpoint.base.messaging.channel import channel
from _assertpoint.frameworks.shared.entry import Run, new_main
from _assertpoint.frameworks.unittest import files
from _assertpoint.frameworks.unittest.listening import RunListener
from _assertpoint.frameworks.unittest.loading import Collection

USAGE_ERROR = 4
EXAMPLE_ID = "package.module.Class.test_method"


class UsageError(Exception):
    """The message names the cause and the fix."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(
            f'unittest cannot use "args": {message}. It takes {self.format_usage().split(" ", 2)[2].strip()}'
        )


def parse(args: list[str]) -> argparse.Namespace:
    parser = _Parser(prog="unittest", add_help=False)
    parser.add_argument("-v", "--verbose", dest="verbosity", action="store_const", const=2, default=1)
    parser.add_argument("-q", "--quiet", dest="verbosity", action="store_const", const=0)
    parser.add_argument("-f", "--failfast", action="store_true")
    parser.add_argument("-b", "--buffer", action="store_true")
    parser.add_argument("-c", "--catch", action="store_true")
    parser.add_argument("--locals", action="store_true")
    parser.add_argument("--durations", type=int)
    parser.add_argument("-k", dest="names_like", metavar="PATTERN", action="append")
    parser.add_argument("-s", "--start-directory", dest="start")
    parser.add_argument("-p", "--pattern")
    parser.add_argument("-t", "--top-level-directory", dest="top")
    parser.add_argument("names", nargs="*")
    is_discover = args[:1] == ["discover"]
    parsed = parser.parse_intermixed_args(args[is_discover:])
    if is_discover:
        vars(parsed).update(zip(("start", "pattern", "top"), parsed.names, strict=False), names=[])
    return parsed


class Search:
    """unittest's discovery, as the arguments ask for it."""

    def __init__(self, arguments: argparse.Namespace, *default_patterns: str) -> None:
        self.patterns = [arguments.pattern] if arguments.pattern else [*default_patterns]
        self._arguments = arguments
        source = os.path.abspath("src")
        if source in files.bare_folders():
            # Last, so that an installed copy wins, as in a plain run.
            sys.path.append(source)

    def enters(self, folder: str) -> bool:
        return files.is_package(folder)

    def gather(self, collection: Collection, loader: Any) -> Any:
        if names := self._arguments.names_like:
            loader.testNamePatterns = [name if "*" in name else f"*{name}*" for name in names]
        starts = self._starts()
        return collection.gather(
            loader, lambda: loader.suiteClass(self._discover(loader, each) for each in starts), self.patterns
        )

    def _starts(self) -> list[str]:
        start, top = self._arguments.start, self._arguments.top
        if start and not os.path.isdir(start) and (files.module_of(start) or ("",))[0] != start:
            raise UsageError(f'The start directory "{start}" does not exist. Correct -s in "args".')
        if start or top:
            return [start or "."]
        folders = [".", *files.bare_folders()]
        return [each for each in folders if any(files.files_in(each, self.patterns, self.enters))] or ["."]

    def _discover(self, loader: Any, start: str) -> Any:
        # Before Python 3.12, the loader would keep the top-level directory of the last search.
        loader._top_level_dir = None
        try:
            return loader.discover(start, self.patterns[0], self._arguments.top)
        except (ImportError, TypeError, AssertionError) as error:
            raise UsageError(
                f'unittest cannot search "{start}": {error}. The start directory (-s in "args") has to be '
                "the top-level directory (-t), or a package inside it, with an __init__.py."
            ) from error


def refuse(message: object) -> int:
    channel.send({"type": "problem", "message": str(message)})
    return USAGE_ERROR


def run() -> Run:
    options = settings.options
    sys.argv = [f"{os.path.basename(sys.executable)} -m unittest", *options["args"]]
    new_main("-m", "unittest")
    try:
        arguments = parse(options["args"])
        collection = Collection(options["tests"] or arguments.names)
        suite = Search(arguments, "test*.py").gather(collection, unittest.TestLoader())
    except UsageError as error:
        return refuse(error)
    collection.finish(suite, EXAMPLE_ID)
    if options["discover"]:
        return 0

    RunListener().watch_next_run()
    if arguments.catch:
        unittest.installHandler()
    runner = unittest.TextTestRunner(
        **runner_options(arguments), warnings=None if sys.warnoptions else "default"
    )
    result = yield partial(runner.run, suite)
    return collection.exit_code(not result.wasSuccessful())


def runner_options(arguments: argparse.Namespace) -> dict[str, Any]:
    return {
        "verbosity": arguments.verbosity,
        "failfast": arguments.failfast or settings.options["failFast"],
        "buffer": arguments.buffer,
        "tb_locals": arguments.locals,
        **({"durations": arguments.durations} if sys.version_info >= (3, 12) else {}),
    }
