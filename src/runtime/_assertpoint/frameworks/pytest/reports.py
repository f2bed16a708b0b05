"""Reads pytest's reports, whatever a plugin has put into them, and changes them when the adapter asks."""

from __future__ import annotations

import math
from typing import Any

from _assertpoint import protocol
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.tracking.tests import Test
from _assertpoint.deciding.report import ask_for_verdict
from _assertpoint.describing.values import OPERAND_LIMIT, cut, sections
from _assertpoint.frameworks.pytest import restarting
from _assertpoint.frameworks.pytest.items import Current

_OUTCOMES = ("passed", "failed", "skipped")
#: By the word under which the summary counts a report.
_CATEGORIES: dict[str, protocol.Outcome] = {
    "passed": "passed",
    "failed": "failed",
    "error": "errored",
    "skipped": "skipped",
    "xfailed": "xfailed",
    "xpassed": "xpassed",
}


def describe_report(report: Any) -> protocol.Report:
    original = getattr(report, "assertpoint_original", None)
    described: protocol.Report = original.copy() if original else _outcome_of(report)
    for name in ("_sub_test_description", "sub_test_description"):
        if hasattr(report, name):
            described["subtest"] = str(getattr(report, name)())
    return described


def _outcome_of(report: Any) -> protocol.Report:
    duration = getattr(report, "duration", 0)
    is_number = type(duration) in (int, float) and math.isfinite(duration)
    described: protocol.Report = {"outcome": report.outcome, "duration": duration if is_number else 0}
    if report.outcome not in _OUTCOMES:
        _count_as_summary_does(described, report)
    elif hasattr(report, "wasxfail") and not report.failed:
        described["outcome"] = "xfailed" if report.skipped else "xpassed"
        described["reason"] = str(report.wasxfail or "")
    elif report.skipped and isinstance(report.longrepr, tuple):
        described["reason"] = str(report.longrepr[-1]).removeprefix("Skipped: ")
    elif report.failed:
        described["text"] = text = cut(report.longreprtext, OPERAND_LIMIT)
        described["outcome"] = "failed" if report.when == "call" else "errored"
        described["unexpectedPass"] = text.removeprefix("Failed: ").startswith(
            ("[XPASS(", "Unexpected success")
        )
        if text.startswith("[XPASS(strict)] "):
            described["reason"] = text.removeprefix("[XPASS(strict)] ")
    return described


def _count_as_summary_does(described: protocol.Report, report: Any) -> None:
    """A plugin's custom outcome counts as skipped, unless the plugin maps it to a standard category."""
    status = Current.config.hook.pytest_report_teststatus(report=report, config=Current.config)
    if status and status[0] in _CATEGORIES:
        described["outcome"] = _CATEGORIES[status[0]]
    else:
        described["outcome"] = "skipped"
        described["reason"] = f'A plugin gave the test the outcome "{report.outcome}".'


def output_of(report: Any) -> list[protocol.OutputSection]:
    return sections(*((str(name).removeprefix("Captured "), str(text)) for name, text in report.sections))


def amend(report: Any, test: Test, is_final: bool) -> None:
    """Changes the report, so that pytest's summary, `--exitfirst` and JUnit file agree with the verdict."""
    if report.passed and not is_final:
        return
    outcome = "passed" if report.passed else describe_report(report)["outcome"]
    change = ask_for_verdict(test, outcome, final=is_final)
    if test.is_restarting:
        restarting.abandon(report)
        return
    if not change:
        if report.failed and is_final:
            _add_background_tracebacks(report, test)
        return
    report.assertpoint_original = describe_report(report)
    vars(report).pop("wasxfail", None)
    # A test whose setup failed must not be called.
    report.outcome = (
        "skipped" if (change["outcome"], report.when) == ("passed", "setup") else change["outcome"]
    )
    if report.outcome == "xfailed":
        report.outcome, report.wasxfail = "skipped", change["text"]
    elif report.outcome == "skipped":
        report.longrepr = (report.location[0], (report.location[1] or 0) + 1, f"Skipped: {change['text']}")
    else:
        report.longrepr = change["text"] if report.failed else None


def _add_background_tracebacks(report: Any, test: Test) -> None:
    """A background exception is often the cause of the test's own failure."""
    text = channel.request({"type": "tracebacks", "testId": test.id}).get("text")
    if not text:
        return
    report.assertpoint_original = describe_report(report)
    if hasattr(report.longrepr, "addsection"):
        report.longrepr.addsection("Background exceptions", text)
    else:
        report.longrepr = f"{report.longreprtext}\n\n{text}"
