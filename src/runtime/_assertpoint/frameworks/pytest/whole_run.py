"""The pytest plugin that makes the reports of pytest and its plugins cover a run of several Pythons."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from typing import Any

import pytest

from _assertpoint import protocol
from _assertpoint.base import settings
from _assertpoint.base.messaging.faults import contained
from _assertpoint.frameworks.shared import earlier_results, moved_coverage


class WholeRun:
    @pytest.hookimpl(hookwrapper=True)
    def pytest_load_initial_conftests(self, early_config: pytest.Config) -> Generator[None, Any, None]:
        if settings.options.get("follows") == "remaining":
            # pytest-cov would erase what the earlier Python has measured.
            early_config.known_args_namespace.cov_append = True
        yield

    @pytest.hookimpl(hookwrapper=True, trylast=True)
    def pytest_runtestloop(self, session: pytest.Session) -> Generator[None, Any, None]:
        with contained:
            _log_earlier_results(session)
        outcome = yield
        with contained:
            if outcome.excinfo or session.shouldstop:
                _log_earlier_results(session)
                _keep_coverage(session.config)


def _log_earlier_results(session: pytest.Session) -> None:
    """Logs reports as xdist does for its workers, so that any plugin can write them."""
    results = earlier_results.take()
    if not results:
        return
    config, plugins = session.config, session.config.pluginmanager
    terminal: Any = plugins.get_plugin("terminalreporter")
    # The adapter has these results, `--maxfail` has let them pass, and the progress is that of this Python.
    own = (plugin for name, plugin in plugins.list_name_plugin() if name.startswith("assertpoint-"))
    log = plugins.subset_hook_caller("pytest_runtest_logreport", [*own, session, terminal])
    for report in (report for result in results for report in _reports_of(result)):
        log(report=report)
        if terminal:
            category = config.hook.pytest_report_teststatus(report=report, config=config)[0]
            terminal._add_stats(category, [report])
    if terminal:
        ids = {result["testId"] for result in results}
        others = [item for item in terminal.stats.pop("deselected", ()) if item.nodeid not in ids]
        terminal.stats.update({"deselected": others} if others else {})


def _reports_of(result: protocol.EarlierResult) -> Iterator[pytest.TestReport]:
    identity, outcome, text = result["testId"], result["outcome"], result["text"]
    path, _, name = identity.partition("::")
    properties: list[tuple[str, object]] = [(each["name"], each["value"]) for each in result["properties"]]

    def report(when: Any, own: Any = "passed", longrepr: Any = None, **more: Any) -> pytest.TestReport:
        location = (path, 0, name.replace("::", "."))
        return pytest.TestReport(
            identity, location, {}, own, longrepr, when, user_properties=properties, **more
        )

    duration = result["duration"]
    if outcome == "errored":
        yield report("setup", "failed", text, duration=duration)
    elif outcome == "skipped":
        yield report("setup", "skipped", (path, 1, f"Skipped: {text}"), duration=duration)
    else:
        yield report("setup")
        marked = {"wasxfail": text} if outcome in ("xfailed", "xpassed") else {}
        own = {"xfailed": "skipped", "xpassed": "passed"}.get(outcome, outcome)
        yield report("call", own, None if own == "passed" else text, duration=duration, **marked)
    yield report("teardown")


def _keep_coverage(config: pytest.Config) -> None:
    """pytest-cov drops the measurement of a run that is interrupted."""
    controller = getattr(config.pluginmanager.get_plugin("_cov"), "cov_controller", None)
    if controller is not None and earlier_results.is_replaced():
        controller.cov.stop()
        moved_coverage.follow_saved_files(controller.cov.get_data())
        controller.cov.save()
