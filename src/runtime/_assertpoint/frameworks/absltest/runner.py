"""Runs `absltest.main` once, for the tests of all selected files."""

from __future__ import annotations

import os
import re
import sys
import unittest
from functools import partial
from importlib import import_module
from types import SimpleNamespace
from typing import Any

from _assertpoint.base import settings
from _assertpoint.base.patching.wrapping import Original, around
from _assertpoint.frameworks.shared.entry import Run, new_main
from _assertpoint.frameworks.unittest import files
from _assertpoint.frameworks.unittest import runner as unittest_runner
from _assertpoint.frameworks.unittest.listening import RunListener
from _assertpoint.frameworks.unittest.loading import Collection

app, flags, absltest = map(import_module, ("absl.app", "absl.flags", "absl.testing.absltest"))


class _Search(unittest_runner.Search):
    """absl has no discovery. Its projects run each file by itself, and often have no `__init__.py`."""

    def enters(self, folder: str) -> bool:
        return files.may_hold_tests(folder) and os.path.abspath(folder) not in files.bare_folders()

    def gather(self, collection: Collection, loader: Any) -> Any:
        def match_path(original: Original, name: str, path: str, pattern: str) -> Any:
            return (
                files.matches(name, self.patterns)
                if pattern == self.patterns[0]
                else original(name, path, pattern)
            )

        def find_test_path(original: Original, path: str, *rest: Any) -> Any:
            return (None, True) if not files.is_package(path) and self.enters(path) else original(path, *rest)

        around(loader, "_match_path", match_path)
        around(loader, "_find_test_path", find_test_path)
        return super().gather(collection, loader)


class _Importer(unittest.TestLoader):
    """Imports the modules, which define flags, before parsing. `load_tests` may read flags, so it waits."""

    def loadTestsFromModule(self, module: Any, *args: Any, **kwargs: Any) -> Any:
        attributes = {name: value for name, value in vars(module).items() if name != "load_tests"}
        return super().loadTestsFromModule(SimpleNamespace(**attributes))  # type: ignore[arg-type]


def run() -> Run:
    options = settings.options
    args: list[str] = options["args"]
    separator = args.index("--") if "--" in args else len(args)
    sys.argv = ["absltest", *args[:separator]]
    new_main("-m", "unittest")
    try:
        arguments = unittest_runner.parse(args[separator + 1 :])
        tests = options["tests"] or arguments.names
        search, collection = _Search(arguments, "*_test.py", "test*.py"), Collection(tests)
        search.gather(collection, _Importer())
    except unittest_runner.UsageError as error:
        return unittest_runner.refuse(error)

    def load_tests(loader: Any, *_: Any) -> Any:
        suite = search.gather(collection, loader)
        collection.finish(suite, unittest_runner.EXAMPLE_ID)
        if not options["discover"]:
            RunListener().watch_next_run()
        return suite

    def parse(argv: list[str]) -> object:
        """absl calls its `main` with what this returns."""
        if left_over := _parse_flags(argv, is_partial=bool(tests))[1:]:
            raise unittest_runner.UsageError(
                f'"{left_over[0]}" in "args" is not a flag. '
                'Put test names and unittest\'s options after "--".'
            )
        return SimpleNamespace(load_tests=load_tests)

    def discover(_: object) -> None:
        load_tests(absltest.TestLoader())

    main_options = {
        "argv": sys.argv[:1],
        "catchbreak": arguments.catch,
        **unittest_runner.runner_options(arguments),
    }
    code: object = 0
    try:
        yield partial(
            app.run, discover if options["discover"] else partial(absltest.main, **main_options), None, parse
        )
    except unittest_runner.UsageError as error:
        return unittest_runner.refuse(error)
    except SystemExit as leaving:
        code = leaving.code
    return collection.exit_code(code)


def _parse_flags(argv: list[str], *, is_partial: bool) -> Any:
    names = [found[1] for arg in argv if (found := re.match(r"--?([^=]+)", arg))]
    # A flag may be defined by a file that is not selected.
    if is_partial and names:
        argv.append(f"--undefok={','.join(names)}")
    try:
        return flags.FLAGS(argv)
    except flags.Error as error:
        raise unittest_runner.UsageError(
            f'absl cannot use "args": {error}. It takes flags, then "--" and unittest\'s options.'
        ) from error
