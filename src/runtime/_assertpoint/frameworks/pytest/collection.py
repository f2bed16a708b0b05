"""The pytest plugin for collection: narrows it to the selected tests, and reports what it finds."""

from __future__ import annotations

import os
from collections.abc import Generator
from pathlib import Path
from typing import Any

import pytest

from _assertpoint.base import settings
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.messaging.faults import contained
from _assertpoint.base.source import sources
from _assertpoint.base.tracking import session
from _assertpoint.base.tracking.tests import Test
from _assertpoint.deciding.failures import post_mortem
from _assertpoint.frameworks.pytest.items import Current, describe_item
from _assertpoint.frameworks.pytest.reports import describe_report
from _assertpoint.frameworks.pytest.selection import Selection
from _assertpoint.frameworks.shared import lifecycle
from _assertpoint.recording import control as recording


class Preview:
    """Sends tests early, since the editor needs about as long to list them as pytest to collect them."""

    def __init__(self) -> None:
        self._items: list[pytest.Item] = []

    def pytest_itemcollected(self, item: pytest.Item) -> None:
        self._items.append(item)
        if len(self._items) == lifecycle.BATCH:
            channel.send({"type": "preview", "tests": [describe_item(each) for each in self._items]})
            self._items.clear()


class Collection:
    def __init__(self) -> None:
        self._broken: set[str] = set()
        self._is_selected = False

    @pytest.hookimpl(hookwrapper=True)
    def pytest_cmdline_main(self, config: pytest.Config) -> Generator[None, Any, None]:
        for flag, option in (("--pdb", "usepdb"), ("--trace", "trace")):
            if getattr(config.option, option, False):
                setattr(config.option, option, False)
                message = f"{flag} is switched off, since pdb has no terminal here. Debug pauses by itself."
                channel.send({"type": "notice", "message": message})
        yield

    @pytest.hookimpl(hookwrapper=True)
    def pytest_load_initial_conftests(self, early_config: pytest.Config) -> Generator[None, Any, None]:
        patterns = early_config.getini("python_files")
        sources.test_patterns[:] = ["conftest.py", *(os.path.basename(pattern) for pattern in patterns)]
        if settings.options["coverage"] or settings.options["discover"]:
            # pytest-cov would stop our measurement, and in discovery it would overwrite the project's data.
            vars(early_config.known_args_namespace).update(no_cov=True, cov_source=[])
        outcome = yield
        if outcome.excinfo and type(outcome.excinfo[1]).__name__ == "ConftestImportFailure":
            cause = outcome.excinfo[1].__cause__
            self._report_broken_conftest(str(outcome.excinfo[1].path), cause)

    def _report_broken_conftest(self, path: str, cause: BaseException) -> None:
        if not settings.options["discover"]:
            post_mortem(cause, session.test)
        message = f"{path} could not be imported, so no test can run. {type(cause).__name__}: {cause}"
        channel.send({"type": "problem", "message": message})

    @pytest.hookimpl(tryfirst=True)
    def pytest_configure(self, config: pytest.Config) -> None:
        config.option.continue_on_collection_errors = True
        self._wanted = Selection(settings.options["tests"], config)
        self._unwanted = Selection(settings.options["exclude"], config)
        if paths := self._wanted.paths():
            config.args = paths
        if settings.options["discover"]:
            # Printing the tree would take longer than collecting it.
            config.option.verbose = -2

    def pytest_ignore_collect(self, collection_path: Path) -> bool | None:
        """Excluded paths are not imported. They may hold a project for another interpreter."""
        return (str(collection_path), "") in self._unwanted.tests or None

    @pytest.hookimpl(hookwrapper=True)
    def pytest_make_collect_report(self, collector: pytest.Collector) -> Generator[None, Any, None]:
        path = str(collector.path)
        if isinstance(collector, pytest.Module) and not sources.is_user(path):
            sources.add_test_file(path)
        test = Test(collector.nodeid, "import")
        session.switch_to(test)
        test.place = (path, 1, "<module>") if collector.path.is_file() else None
        recording.begin(test)
        outcome = yield
        if not outcome.excinfo and not (report := outcome.get_result()).passed:
            self._broken.add(path)
            with contained:
                self._report_broken(test, path, report)
        session.switch_to(Test(None, "import"))

    def _report_broken(self, test: Test, path: str, report: Any) -> None:
        excinfo = getattr(getattr(report, "call", None), "excinfo", None)
        exception = excinfo.value if excinfo and report.failed else None
        while exception is not None and type(exception).__name__ in ("CollectError", "ConftestImportFailure"):
            if exception.__cause__ is None:
                break
            exception = exception.__cause__
        if exception is not None and not settings.options["discover"]:
            post_mortem(exception, test)
        lifecycle.report_uncollected(test, path, describe_report(report), exception)

    @pytest.hookimpl(hookwrapper=True, tryfirst=True, specname="pytest_collection_modifyitems")
    def pytest_select_first(
        self, config: pytest.Config, items: list[pytest.Item]
    ) -> Generator[None, Any, None]:
        """`--sw`, `--lf` and plugins must see only the selected tests, as if the command line named them."""
        Current.all_items = list(items)
        trial = Selection(settings.options["tests"], config)
        taken = [item for item in items if trial.takes(item)] if trial.tests else items
        # If an id is unknown, select later: a plugin may be about to rename the tests.
        self._is_selected = not self._unknown_in(trial)
        if self._is_selected:
            if left_out := set(items).difference(taken):
                config.hook.pytest_deselected(items=[item for item in items if item in left_out])
            items[:] = trial.in_named_order(taken) if settings.options["configFrom"] == "tests" else taken
        yield

    @pytest.hookimpl(trylast=True)
    def pytest_collection_modifyitems(self, config: pytest.Config, items: list[pytest.Item]) -> None:
        if not self._is_selected or self._unwanted.tests:
            taken = set(items) if self._is_selected else self._wanted.select(items)
            taken = {item for item in taken if not self._unwanted.takes(item)}
            config.hook.pytest_deselected(items=[item for item in items if item not in taken])
            items[:] = [item for item in items if item in taken]
        if not self._is_selected and (unknown := self._unknown_in(self._wanted)):
            hint = 'Check the id against "pytest --collect-only -q", and that "args" does not deselect it.'
            lifecycle.unknown_tests(unknown, hint)

    def _unknown_in(self, selection: Selection) -> list[str]:
        return [test for (path, rest), test in selection.unmatched.items() if self._is_unknown(path, rest)]

    def _is_unknown(self, path: str, rest: str) -> bool:
        if settings.options["discover"] and path and not rest:
            return False
        return not (
            path
            and any(
                Path(path).is_relative_to(broken) or Path(broken).is_relative_to(path)
                for broken in self._broken
            )
        )

    def pytest_collection_finish(self, session: pytest.Session) -> None:
        if session.config.option.collectonly:
            lifecycle.announce([describe_item(item) for item in session.items])
