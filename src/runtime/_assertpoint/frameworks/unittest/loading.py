"""Makes a framework's own loader find the selected tests, importing only the modules that they need."""

from __future__ import annotations

import os
import unittest
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from _assertpoint.base import settings
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.patching.fitting import AllOrNothing, require
from _assertpoint.base.patching.wrapping import Original, around
from _assertpoint.base.source import sources
from _assertpoint.base.tracking import session
from _assertpoint.frameworks.shared import lifecycle
from _assertpoint.frameworks.unittest import files, whole_run
from _assertpoint.frameworks.unittest.identity import Identify, identify, number_namesakes
from _assertpoint.frameworks.unittest.imports import Import, explain
from _assertpoint.frameworks.unittest.selection import Candidate, Selection, flatten, places, prefixes, prune

__unittest = True

_NO_TESTS = 5


class Collection:
    def __init__(self, tests: list[str], identify: Identify = identify) -> None:
        self._tests, self._identify = tests, identify
        self._wanted, self._unwanted = Selection(tests), Selection(settings.options["exclude"])
        self._is_searching = self._is_empty = False
        #: By canonical path: the files that failed, and the modules that gave their tests.
        self._broken: dict[str, Import] = {}
        self._loaded: dict[str, str] = {}
        #: By `id()` of a case: the case, and the groups of the module that it was loaded from.
        self._origins: dict[int, tuple[Any, list[str]]] = {}

    def gather(self, loader: Any, discover: Callable[[], Any], patterns: list[str]) -> Any:
        """`discover` is the framework's search for all tests. It must load each file through `visit`."""
        sources.test_patterns.extend(patterns)
        self._is_searching = False
        self._loaded.clear()
        missing = dict.fromkeys(self._tests)
        with self._following(loader):
            suite = loader.suiteClass([self._take(discover(), missing)])
            self._forget_explained(missing)
            for test in list(missing):
                for name, path in self._modules_for(test, patterns) if test in missing else ():
                    if found := self.visit(
                        name, path, lambda file: loader.loadTestsFromModule(file.module())
                    ):
                        suite.addTest(self._take(found, missing, test))
            if any(not self._is_broken(test) for test in missing):
                # `load_tests` can make tests whose ids say nothing of the module that they come from.
                self._is_searching = True
                suite.addTest(self._take(discover(), missing))
        return suite

    def visit(self, name: str, path: str, load: Callable[[Import], Any]) -> Any:
        """Returns the result of `load`. None if the file or package is not needed, or fails to load."""
        is_wanted = not self._tests or self._wanted.reaches_into(name, path)
        if not (is_wanted or self._is_searching) or self._unwanted.covers(name, path):
            return None
        file = Import(name, path, is_wanted=is_wanted)
        key = sources.canonical(file.path)
        if key in self._broken:
            return None
        found = file.attempt(load)
        if file.has_failed:
            self._broken[key] = file
        return found

    def fail(self, exception: BaseException) -> None:
        """For an exception that the loader has caught."""
        if isinstance(session.test, Import):
            session.test.fail(exception)
        else:
            message = f'The tests could not be loaded. Check "args".\n{explain(exception)}'
            channel.send({"type": "problem", "message": message})

    def finish(self, suite: Any, example: str) -> None:
        """Leaves only the selected tests in the suite, and announces them if this is discovery."""
        if self._tests:
            matches = self._wanted.match(self._candidates(suite))
            prune(suite, lambda case: bool(matches[id(case)]))
            self._report_unknown(set().union(*matches.values(), self._loaded.values()), example)
        whole_run.note_cases(lambda: ((self._identify(case).id, case) for case in flatten(suite)))
        if settings.options["exclude"]:
            exclusions = self._unwanted.match(self._candidates(suite))
            prune(suite, lambda case: not exclusions[id(case)])
        self._origins.clear()
        session.note_test_count(suite.countTestCases())
        self._is_empty = not session.test_count and not self._broken
        if settings.options["discover"]:
            lifecycle.announce([self._identify(case).describe() for case in flatten(suite)])

    def exit_code(self, own: object) -> int:
        """The runners disagree on what an empty run means, also between their versions."""
        return _NO_TESTS if self._is_empty else int(bool(own) and own != _NO_TESTS)

    @contextmanager
    def _following(self, loader: Any) -> Iterator[None]:
        """Wraps the loader's methods only inside this block, because tests may use the same loader."""
        wrappers: dict[str, Original] = {"loadTestsFromModule": self._load_module}
        if isinstance(loader, unittest.TestLoader):
            with AllOrNothing("the imports of unittest's loader"):
                require(unittest.TestLoader, "_find_test_path", "_match_path", "_get_name_from_path")
                wrappers["_find_test_path"] = partial(self._find_in_path, loader)
        own = {name: vars(loader)[name] for name in wrappers if name in vars(loader)}
        for name, wrapper in wrappers.items():
            around(loader, name, wrapper)
        try:
            yield
        finally:
            for name in wrappers:
                delattr(loader, name)
            vars(loader).update(own)

    def _find_in_path(self, loader: Any, original: Original, path: str, pattern: str, *rest: Any) -> Any:
        name = os.path.basename(path)
        is_module = name.endswith(".py") and name[:-3].isidentifier()
        if not (loader._match_path(name, path, pattern) if is_module else files.is_package(path)):
            return original(path, pattern, *rest)

        def load(file: Import) -> Any:
            # unittest would keep only the text of an exception.
            file.module()
            return original(path, pattern, *rest)

        return self.visit(loader._get_name_from_path(path), path, load) or (None, False)

    def _load_module(self, original: Original, module: Any, *args: Any, **kwargs: Any) -> Any:
        path = getattr(module, "__file__", None) or ""
        self._loaded[sources.canonical(path)] = module.__name__
        found = original(module, *args, **kwargs)
        if found is None:
            return unittest.TestSuite()
        suite = found if isinstance(found, unittest.BaseTestSuite) else unittest.TestSuite([found])
        self._drop_stand_ins(suite)
        fresh = [case for case in flatten(suite) if id(case) not in self._origins]
        if hasattr(module, "load_tests"):
            number_namesakes(fresh)
        groups = [*prefixes(module.__name__), *places(path)]
        self._origins.update((id(case), (case, groups)) for case in fresh)
        return suite

    def _drop_stand_ins(self, suite: Any) -> None:
        """unittest turns an exception while loading into a test that raises it."""
        stand_in = vars(unittest.loader)["_FailedTest"]
        if stand_ins := [case for case in flatten(suite) if isinstance(case, stand_in)]:
            prune(suite, lambda case: not isinstance(case, stand_in))
            for case in stand_ins:
                self.fail(case._exception)

    def _take(self, suite: Any, missing: dict[str, None], *further: str) -> Any:
        """Keeps only the tests that are in `missing` or `further`, and removes them from `missing`."""
        self._drop_stand_ins(suite)
        if self._tests:
            matches = self._wanted.match(self._candidates(suite))
            prune(suite, lambda case: any(test in missing or test in further for test in matches[id(case)]))
            for test in set().union(*matches.values()):
                missing.pop(test, None)
        return suite

    def _candidates(self, suite: Any) -> list[Candidate]:
        def candidate(case: Any) -> Candidate:
            identity = self._identify(case)
            groups = [*prefixes(identity.id), ".".join([identity.module, *identity.names])]
            origin = self._origins.get(id(case), (case, []))[1]
            return Candidate(case, identity.id, [*groups, *places(identity.path), *origin])

        return [candidate(case) for case in flatten(suite)]

    def _forget_explained(self, missing: dict[str, None]) -> None:
        """A selected file that was loaded is no longer missing, even if it has no tests."""
        for path in self._loaded:
            for test in self._wanted.covering([path]) if os.path.basename(path) != "__init__.py" else ():
                missing.pop(test, None)

    def _modules_for(self, test: str, patterns: list[str]) -> Iterator[tuple[str, str]]:
        """For tests outside the start directory, or in a file that the pattern does not match."""
        path = self._wanted.paths.get(test)
        if path is None:
            found = [module] if (module := files.module_of(test)) else []
        else:
            paths = files.files_in(path, patterns, files.may_hold_tests) if os.path.isdir(path) else [path]
            found = [(files.importable_name(each), each) for each in paths if each.endswith(".py")]
        return (module for module in found if sources.canonical(module[1]) not in self._loaded)

    def _is_broken(self, test: str) -> bool:
        path = self._wanted.paths.get(test)
        if path is not None:
            return sources.canonical(path) in self._broken
        return any(each.is_wanted and each.name in prefixes(test) for each in self._broken.values())

    def _report_unknown(self, found: set[str], example: str) -> None:
        left = (test for test in self._tests if test not in found and test not in self._wanted.paths)
        unknown = [test for test in left if not self._is_broken(test) and not self._unwanted.covers(test, "")]
        suspects = ", ".join([each.path for each in self._broken.values() if not each.is_wanted][:5])
        hint = f" It may come from a file that cannot be imported: {suspects}." if suspects else ""
        if unknown:
            lifecycle.unknown_tests(unknown, f"An id looks like {example}.{hint}")
