"""Finds unittest's tests, importing only the modules that the selection needs."""

from __future__ import annotations

import os
import sys
import unittest
from collections.abc import Callable, Iterator
from fnmatch import fnmatch
from importlib.util import find_spec
from typing import Any

from _assertpoint import sources
from _assertpoint.channel import channel
from _assertpoint.frameworks import lifecycle
from _assertpoint.frameworks.unittest_recording import describe_case, describe_error
from _assertpoint.reporting.failures import post_mortem
from _assertpoint.session import Test, session


def flatten(suite: Any) -> Iterator[Any]:
    for test in suite:
        yield from flatten(test) if isinstance(test, unittest.BaseTestSuite) else (test,)


def prune(suite: Any, keep: Callable[[Any], bool]) -> None:
    """In place, because `load_tests` may have returned suites of its own class."""
    for test in suite:
        if isinstance(test, unittest.BaseTestSuite):
            prune(test, keep)
    suite._tests[:] = [test for test in suite if isinstance(test, unittest.BaseTestSuite) or keep(test)]


def _prefixes(name: str) -> list[str]:
    parts = name.split(".")
    return [".".join(parts[:end]) for end in range(len(parts), 0, -1)]


class Selection:
    def __init__(self, tests: list[str]) -> None:
        self.tests = {os.path.abspath(test) if os.path.exists(test) else test: test for test in tests}
        self.unmatched = dict(self.tests)
        self._modules = {prefix for test in self.tests for prefix in _prefixes(test)}

    def covers(self, name: str, path: str) -> list[str]:
        keys = _prefixes(name)
        while path not in keys:
            keys.append(path)
            path = os.path.dirname(path)
        return [key for key in keys if key in self.tests]

    def needs_module(self, name: str, path: str) -> bool:
        return not self.tests or name in self._modules or bool(self.covers(name, path))

    def takes(self, case: Any) -> bool:
        described = describe_case(case)
        matches = self.covers(described["id"], described["path"])
        for key in matches:
            self.unmatched.pop(key, None)
        return bool(matches)

    def give_up_on(self, name: str, path: str) -> None:
        """A module that cannot be imported explains why its tests are missing."""
        for key in list(self.unmatched):
            if key in self.covers(name, path) or key.startswith(name + "."):
                del self.unmatched[key]


class Loader(unittest.TestLoader):
    def __init__(self, start: str | None, pattern: str, top: str | None) -> None:
        super().__init__()
        self._start, self._pattern, self._top = start or _default_start(pattern), pattern, top
        self._wanted = Selection([])
        self._imports_all = False
        self._broken: set[str] = set()

    def load(self, tests: list[str], exclude: list[str]) -> unittest.TestSuite:
        self._wanted = Selection(tests)
        suite = self._discover()
        for key in list(self._wanted.unmatched):
            if key in self._wanted.unmatched:
                suite.addTest(self._load_directly(key))
        if any(not os.path.exists(key) for key in self._wanted.unmatched):
            # `load_tests` can make tests whose ids say nothing of the module that they come from.
            self._imports_all = True
            suite.addTest(self._discover())
        unknown = [
            test
            for key, test in self._wanted.unmatched.items()
            if not (session.options["discover"] and os.path.exists(key))
        ]
        if unknown:
            lifecycle.unknown_tests(unknown, "A unittest id looks like package.module.Class.test_method.")
        if exclude:
            unwanted = Selection(exclude)
            prune(suite, lambda case: not unwanted.takes(case))
        session.test = Test(None, "import")
        return suite

    def _discover(self) -> unittest.TestSuite:
        if not os.path.isdir(self._start) and not _file_of(self._start):
            raise ValueError(f'The start directory "{self._start}" does not exist. Correct -s in "args".')
        return self._narrowed(self.discover(self._start, self._pattern, self._top))

    def _narrowed(self, suite: unittest.TestSuite) -> unittest.TestSuite:
        """Keeps what is selected and has not been found before."""
        missing = Selection([*self._wanted.unmatched])
        is_all = not self._wanted.tests
        # Stand-ins for modules that failed to import, which have been reported.
        prune(
            suite, lambda case: type(case).__module__ != "unittest.loader" and (is_all or missing.takes(case))
        )
        self._wanted.unmatched = {
            key: test for key, test in self._wanted.unmatched.items() if key in missing.unmatched
        }
        return suite

    def _load_directly(self, key: str) -> unittest.TestSuite:
        """For tests outside the start directory, or in a file that the pattern does not match."""
        if os.path.isdir(key):
            return self._narrowed(self.discover(key, self._pattern, key))
        if os.path.isfile(key):
            folder = os.getcwd() if key.startswith(os.getcwd() + os.sep) else os.path.dirname(key)
            if folder not in sys.path:
                sys.path.insert(0, folder)
            name, path = os.path.splitext(os.path.relpath(key, folder))[0].replace(os.sep, "."), key
        else:
            name, path = next(((name, path) for name in _prefixes(key) if (path := _file_of(name))), ("", ""))
        if not path or path in self._broken:
            return unittest.TestSuite()
        sources.add_test_file(path)
        try:
            module = self._import(name, path)
        except (Exception, SystemExit):
            return unittest.TestSuite()
        return self._narrowed(self.loadTestsFromModule(module))

    def _match_path(self, path: str, full_path: str, pattern: str) -> bool:
        if not fnmatch(path, pattern) or full_path in self._broken:
            return False
        return self._imports_all or self._wanted.needs_module(self._get_name_from_path(full_path), full_path)  # type: ignore[attr-defined]

    def _get_module_from_name(self, name: str) -> Any:
        path = os.path.join(self._top_level_dir, *name.split("."))  # type: ignore[attr-defined]
        is_package = os.path.isdir(path)
        path = os.path.join(path, "__init__.py") if is_package else f"{path}.py"
        if not is_package or not sources.is_user(path):
            sources.add_test_file(path)
        return self._import(name, path)

    def _import(self, name: str, path: str) -> Any:
        session.test = test = Test(name, "import")
        test.place = (path, 1, "<module>")
        try:
            __import__(name)
        except (Exception, SystemExit) as exception:
            if path not in self._broken:
                self._report_broken(test, path, exception)
            raise
        return sys.modules[name]

    def loadTestsFromModule(self, module: Any, *args: Any, **kwargs: Any) -> Any:
        suite = super().loadTestsFromModule(module, *args, **kwargs)
        for case in flatten(suite) if hasattr(module, "load_tests") and suite else ():
            if getattr(case, "_testMethodName", None) == module.__name__ and hasattr(case, "_exception"):
                self._report_broken(Test(module.__name__, "import"), module.__file__, case._exception)
        return suite

    def _report_broken(self, test: Test, path: str, exception: BaseException) -> None:
        self._broken.add(path)
        self._wanted.give_up_on(str(test.id), path)
        if not session.options["discover"]:
            post_mortem(exception, test if session.test.id != test.id else session.test)
        described = {
            "type": "uncollected",
            "testId": test.id,
            "path": path,
            "report": describe_error(exception),
        }
        channel.send({**described, **lifecycle.line_in(path, exception)})


def _file_of(module: str) -> str:
    """Empty if there is no such module."""
    parent = module.rpartition(".")[0]
    # `find_spec` imports the parent, which must not happen to a test module before it can get guards.
    if parent and not (_file_of(parent) or "__init__.py").endswith("__init__.py"):
        return ""
    try:
        spec = find_spec(module)
    except Exception:
        return ""
    return spec.origin if spec and spec.origin and spec.origin.endswith(".py") else ""


def _default_start(pattern: str) -> str:
    """unittest does not look into a folder without `__init__.py`, which is how many projects keep tests."""
    if any(fnmatch(name, pattern) for name in os.listdir()):
        return "."
    bare = (
        name
        for name in ("tests", "test")
        if os.path.isdir(name) and not os.path.exists(f"{name}/__init__.py")
    )
    return next(bare, ".")
