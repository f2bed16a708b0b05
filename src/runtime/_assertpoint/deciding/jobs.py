"""Tracks jobs, which keep their exception until code reads it: futures, pool tasks, processes and tasks."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable

from _assertpoint import protocol
from _assertpoint.base.inspecting.names import is_a
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.tracking import session
from _assertpoint.base.tracking import work as works
from _assertpoint.base.tracking.tests import Test
from _assertpoint.base.unmocked.locks import ReentrantLock
from _assertpoint.deciding import report
from _assertpoint.deciding.report import MOST_BACKGROUND_EXCEPTIONS, shielded
from _assertpoint.describing import capturing

__tracebackhide__ = True


class _Tally:
    """Counts a test's unread exceptions beyond the limit, so that their jobs can be freed."""

    def __init__(self) -> None:
        self.count = 0
        self._lock = ReentrantLock()

    def add(self, amount: int) -> None:
        with self._lock:
            self.count += amount


class Job:
    __slots__ = (
        "exceptions",
        "failures",
        "is_disclosed",
        "is_looked_at",
        "is_remote",
        "logged_at",
        "tallies",
        "work",
    )

    def __init__(self, source: protocol.OriginSource, *, is_remote: bool = False) -> None:
        self.work = works.start(source, is_job=True)
        self.is_remote = is_remote
        self.is_looked_at = False
        self.is_disclosed = False
        #: One job can stand for the many tasks of a `map`.
        self.failures = 0
        self.exceptions: list[BaseException] = []
        #: The tallies that count those failures of this job that were over the limit.
        self.tallies: list[_Tally] = []
        #: The value of `session.log_readings` when the job's exception was logged.
        self.logged_at: int | None = None
        session.test.has_children |= is_remote

    def fail(self, exception: BaseException) -> None:
        if self.is_remote and is_a(exception, AssertionError) and self.work.job:
            _relayed.append((exception, self.work.job))
        if self.is_looked_at:
            return
        self.failures += 1
        if self in _unread or len(_unread) < MOST_BACKGROUND_EXCEPTIONS or breaks_pool(exception):
            if len(self.exceptions) < MOST_BACKGROUND_EXCEPTIONS:
                self.exceptions.append(exception)
            _unread[self] = None
        else:
            tally = _tallies.setdefault(self.work.owner(), _Tally())
            tally.add(1)
            self.tallies.append(tally)
        # Another thread may have read the exception in the meantime.
        if self.is_looked_at:
            self.look()  # type: ignore[unreachable]

    def look(self) -> None:
        self.is_looked_at = True
        self.exceptions = []
        _unread.pop(self, None)
        unfinished.pop(self, None)
        tallies, self.tallies = self.tallies, []
        for tally in tallies:
            tally.add(-1)


_unread: dict[Job, None] = {}
_tallies: dict[Test, _Tally] = {}
#: Jobs in other processes that have no result yet. Their worker may have told the adapter why.
unfinished: dict[Job, None] = {}
# Copies of exceptions that may already have paused in a worker.
_relayed: deque[tuple[BaseException, str]] = deque(maxlen=MOST_BACKGROUND_EXCEPTIONS)
#: Each function finds the failed jobs of a source that does not announce its failures.
pollers: list[Callable[[], None]] = []


def forget_parent() -> None:
    for registry in (_unread, _tallies, unfinished, _relayed):
        registry.clear()


def relayed_from(exception: BaseException) -> str | None:
    return next((job for relayed, job in list(_relayed) if relayed is exception), None)


def breaks_pool(exception: BaseException) -> bool:
    """A broken pool fails all of its futures at once."""
    return type(exception).__name__.startswith("Broken")


def ended_in_worker(work: works.Work, exception: BaseException | None) -> None:
    """Describes a job's exception in the worker process, where the exception still has its traceback."""
    if exception is not None and not is_a(exception, (SystemExit, KeyboardInterrupt)):
        shielded(lambda: report_unread(exception, work))
    collect()


def report_unread(exception: BaseException, work: works.Work) -> None:
    test = work.owner()
    if test.has_seen(exception):
        test.seen.clear()
    elif report.has_room(test):
        report.report(capturing.CapturedException(exception, "background", work), "unread", work.job)


def disclose() -> None:
    """Tells the adapter about unread exceptions, so that they can be shown beside the test's failure."""
    for poll in pollers:
        poll()
    report.send_deferred()
    for job in list(_unread):
        if job.logged_at is not None and job.logged_at < session.log_readings:
            job.look()
        if job.is_disclosed or job.is_looked_at:
            continue
        job.is_disclosed = True
        test = job.work.owner()
        test.eventful = True
        for exception in job.exceptions:
            if not test.has_seen(exception) and report.has_room(test):
                captured = capturing.CapturedException(exception, "background", job.work)
                message = report.compose(captured, "unreadCopy" if job.is_remote else "unread", job.work.job)
                channel.send(message)


def collect() -> None:
    """At the end of a test, turns each unread exception into a failure."""
    if _unread or _tallies or unfinished or pollers or _relayed:
        shielded(_collect)
    report.send_deferred()


def _collect() -> None:
    disclose()
    _relayed.clear()
    due = {
        job.work.job or "": job
        for job in (*list(unfinished), *list(_unread))
        if job.is_disclosed or not job.failures
    }
    unread_jobs: list[protocol.UnreadJob] = [
        {"job": key, "testId": job.work.owner().id, "count": job.failures - len(job.tallies)}
        for key, job in due.items()
    ]
    while _tallies:
        test, tally = _tallies.popitem()
        if tally.count:
            test.eventful = True
            unread_jobs.append({"job": "", "testId": test.id, "count": tally.count})
    if not unread_jobs:
        return
    reply = channel.request({"type": "unreadJobs", "jobs": unread_jobs})
    for pause in reply.get("pauses", ()):
        _pause(due[pause["job"]], pause["details"])
    for key, job in due.items():
        if job.failures or key in reply.get("failed", ()) or job.work.source == "process":
            job.look()


def _pause(job: Job, details: protocol.FailureDetails) -> None:
    exception = job.exceptions[0] if job.exceptions else None
    is_original = exception is not None and not job.is_remote and len(job.exceptions) == 1
    entries = (
        capturing.CapturedException(exception, "background", job.work).entries
        if exception is not None and is_original
        else []
    )
    decision = channel.request({"type": "turn", "failureId": details["id"]})
    report.pause_while_asked(decision, details, exception, entries)
