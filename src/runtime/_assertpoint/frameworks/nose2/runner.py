"""Runs nose2's own program, with the project's configuration and plugins."""

from __future__ import annotations

import os
import sys
import unittest
from collections.abc import Iterator
from functools import partial
from importlib import import_module
from typing import Any

from _assertpoint.base import settings
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.patching.wrapping import Original, around
from _assertpoint.base.source import sources
from _assertpoint.base.tracking import session
from _assertpoint.frameworks.nose2.identity import identify
from _assertpoint.frameworks.nose2.listening import Nose2Listener
from _assertpoint.frameworks.shared.entry import Run, new_main
from _assertpoint.frameworks.unittest import files
from _assertpoint.frameworks.unittest.imports import Import, explain
from _assertpoint.frameworks.unittest.listening import at_next_call
from _assertpoint.frameworks.unittest.loading import Collection
from _assertpoint.frameworks.unittest.runner import USAGE_ERROR, refuse
from _assertpoint.frameworks.unittest.selection import prune

__unittest = True

main, util = map(import_module, ("nose2.main", "nose2.util"))


class _Program:
    def __init__(self) -> None:
        self.collection = Collection(settings.options["tests"], identify)
        self.has_suite = False

    def create_tests(self, original: Original, program: Any) -> None:
        """By now nose2 has read its arguments and loaded its plugins."""
        loader, plugins = program.testLoader, program.session.plugins
        for plugin in plugins:
            if hasattr(plugin, "_find_tests_in_file"):
                around(plugin, "_find_tests_in_file", self._find_in_file)
                around(plugin, "_find_tests_in_dir", self._find_in_folder)
        around(loader, "failedImport", self._import_failed)
        around(loader, "failedLoadTests", self._loading_failed)
        at_next_call(loader, "loadTestsFromNames", partial(self._load, loader))
        original(program)
        # nose2 itself drops tests with `__test__ = False` only when the run starts.
        if program.session.isPluginLoaded("nose2.plugins.dundertest"):
            prune(program.test, lambda case: getattr(case, "__test__", True))
        self.collection.finish(program.test, "package.module.test_function, or with :2 for its second case")
        self.has_suite = True
        if settings.options["discover"]:
            raise SystemExit(0)
        _keep_in_one_process(program.session.hooks)
        Nose2Listener(program.session).watch_next_run()

    def _load(self, loader: Any, original: Original, names: list[str], module: Any = None) -> Any:
        for path in (found[1] for name in names if (found := files.module_of(name))):
            sources.add_test_file(path)
        patterns = [loader.session.testFilePattern]
        return self.collection.gather(loader, lambda: original(names, module), patterns)

    def _find_in_file(self, original: Original, event: Any, name: str, path: str, *rest: Any) -> Any:
        return self._visit(path, original(event, name, path, *rest))

    def _find_in_folder(self, original: Original, event: Any, path: str, top: str) -> Any:
        found = original(event, path, top)
        return self._visit(path, found) if files.is_package(path) else found

    def _visit(self, path: str, search: Iterator[Any]) -> Any:
        name = util.name_from_path(path)[0]
        return self.collection.visit(name, os.path.abspath(path), lambda _: list(search)) or []

    def _import_failed(self, original: Original, name: str) -> Any:
        return self._loading_failed(original, name, sys.exc_info())

    def _loading_failed(self, original: Original, name: str, error: Any) -> Any:
        exception = error[1] if isinstance(error, tuple) else error
        if isinstance(exception, unittest.SkipTest) and isinstance(session.test, Import):
            message = f"nose2 treats SkipTest during an import as an error: {exception}"
            exception = ImportError(message).with_traceback(exception.__traceback__)
        self.collection.fail(exception)
        return unittest.TestSuite()


def _keep_in_one_process(hooks: Any) -> None:
    plugins = hooks.startTestRun.plugins
    for plugin in [plugin for plugin in plugins if type(plugin).__module__ == "nose2.plugins.mp"]:
        plugins.remove(plugin)
        message = "Assertpoint runs nose2's tests in one process, without the mp plugin."
        channel.send({"type": "notice", "message": message})


def run() -> Run:
    options = settings.options
    sys.argv = ["nose2", *options["args"], *(["--fail-fast"] if options["failFast"] else [])]
    new_main("-m", "nose2")
    program = _Program()
    at_next_call(main.PluggableTestProgram, "createTests", program.create_tests)
    code: object = 0
    try:
        yield main.discover
    except SystemExit as leaving:
        code = leaving.code
    except Exception as error:
        return refuse(f'nose2 could not start. Check "args" and its configuration.\n{explain(error)}')
    # Without a suite, nose2 has printed why.
    return program.collection.exit_code(code) if program.has_suite else USAGE_ERROR
