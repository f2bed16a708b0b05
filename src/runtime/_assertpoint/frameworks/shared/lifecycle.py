"""What every framework does when a test begins and ends."""

from __future__ import annotations

import gc

from _assertpoint import protocol
from _assertpoint.background import processes
from _assertpoint.base.inspecting.frames import entries_of
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.tracking import session
from _assertpoint.base.tracking.tests import Test
from _assertpoint.debugger import tracing
from _assertpoint.deciding import report, retrying, watchers
from _assertpoint.describing import comparison
from _assertpoint.recording import control as recording

BATCH = 500


def begin(test: Test, case: protocol.TestCase) -> None:
    session.begin_test(test)
    test.has_children = processes.has_children()
    watchers.test_begins()
    channel.send({"type": "started", "test": case})
    recording.end()
    tracing.reclaim_thread()
    recording.begin(test)


def end(
    test: Test,
    reports: list[protocol.Report],
    output: list[protocol.OutputSection],
    *,
    next_begins: bool = False,
) -> None:
    leave(test)
    message: protocol.FinishedMessage = {
        "type": "finished",
        "testId": test.id or "",
        "reports": reports,
        "output": output,
    }
    if any(each["outcome"] == "xpassed" or each.get("unexpectedPass") for each in reports):
        message["xfailTarget"] = test.xfail_target()
    (channel.send_with_next if next_begins else channel.send)(message)


def leave(test: Test) -> None:
    """Cleans up after an attempt. An abandoned attempt calls only this, and not `end`."""
    recording.end()
    report.send_deferred()
    end_step()
    # A thread may keep the `Test` alive for long, but must not keep the test's frames alive.
    test.seen.clear()
    test.swallowed.clear()
    test.escaped.clear()
    test.raised_at.clear()
    test.case = None
    comparison.forget()


def end_step() -> None:
    """A step that leaves the test function must not stop in the code that runs next."""
    retrying.end()
    if session.was_stopped and tracing.cancel_step():
        channel.send({"type": "stepEnded"})


def announce(cases: list[protocol.TestCase]) -> None:
    for start in range(0, len(cases), BATCH):
        channel.send({"type": "collected", "tests": cases[start : start + BATCH]})
    # Python exits next. Its last garbage collection would take a quarter of the discovery time.
    gc.freeze()


def unknown_tests(tests: list[str], hint: str) -> None:
    shown = ", ".join(f'"{test}"' for test in tests[:5]) + (
        f" and {len(tests) - 5} more" if tests[5:] else ""
    )
    channel.send({"type": "problem", "message": f"No test matches {shown}. {hint}"})


def report_uncollected(test: Test, path: str, own: protocol.Report, exception: BaseException | None) -> None:
    """Reports a file that could not be imported. `own` is the runner's report for the file."""
    message: protocol.UncollectedMessage = {
        "type": "uncollected",
        "testId": test.id or "",
        "path": path,
        "report": own,
    }
    if line := _line_in(path, exception):
        message["line"] = line
    channel.send(message)


def _line_in(path: str, exception: BaseException | None) -> int | None:
    if isinstance(exception, SyntaxError) and exception.filename == path and exception.lineno:
        return exception.lineno
    entries = entries_of(exception.__traceback__) if exception is not None else []
    return next((entry.line for entry in reversed(entries) if entry.path == path), None)
