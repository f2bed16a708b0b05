"""The pytest plugin that reports results for tests that another plugin runs in its own loop."""

from __future__ import annotations

from typing import Any

import pytest

from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.messaging.faults import contained
from _assertpoint.frameworks.pytest.items import Current, describe_item
from _assertpoint.frameworks.pytest.reports import describe_report, output_of


class Strays:
    def __init__(self) -> None:
        self._items: dict[str, pytest.Item] = {}
        self._reports: dict[str, list[Any]] = {}

    def take_report(self, report: Any) -> None:
        # A report from an xdist worker has a `node`.
        if not hasattr(report, "node"):
            with contained:
                self._reports.setdefault(report.nodeid, []).append(report)
                if report.when == "teardown":
                    self._finish(report.nodeid)

    def pytest_sessionfinish(self) -> None:
        with contained:
            for identity in list(self._reports):
                self._finish(identity)

    def _finish(self, identity: str) -> None:
        self._items = self._items or {item.nodeid: item for item in Current.all_items}
        reports = self._reports.pop(identity)
        if identity in self._items:
            channel.send({"type": "started", "test": describe_item(self._items[identity])})
        described = [describe_report(report) for report in reports]
        channel.send(
            {"type": "finished", "testId": identity, "reports": described, "output": output_of(reports[-1])}
        )
