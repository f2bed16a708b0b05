"""Exceptions in `concurrent.futures`."""

from __future__ import annotations

from _assertpoint.background import pooled, processes
from _assertpoint.base import work as works
from _assertpoint.base.hints import Any
from _assertpoint.base.hooks import Around, Changes, inside
from _assertpoint.base.patching import after_import
from _assertpoint.base.tags import Tags
from _assertpoint.deciding import jobs

#: By future: its job, and the jobs of the same `map`.
_watched = Tags()


def install() -> None:
    after_import("concurrent.futures._base", _patch_base)
    after_import("concurrent.futures.thread", _patch_threads)
    after_import("concurrent.futures.process", _patch_processes)


def watch(future: Any, job: jobs.Job) -> None:
    siblings = getattr(works.local, "siblings", None)
    if siblings is not None:
        siblings.append(job)
    _watched.put(future, (job, siblings or ()))


def _job_of(future: object) -> jobs.Job | None:
    entry = _watched.get(future)
    return entry[0] if entry else None


def _patch_base(module: Any) -> None:
    inside(module.Future.set_exception, _set_exception)
    inside(module.Future.result, _look)
    inside(module.Future.exception, _look)
    inside(module.Executor.map, _map)
    inside(module.wait, _wait)


def _set_exception(self: Any, exception: BaseException | None) -> None:
    job = _job_of(self)
    if job and exception is not None and jobs.breaks_pool(exception) and processes.has_ended_pool_worker():
        job.look()
    # Before the waiters wake, or the test could end first.
    if job and exception is not None and self._state in ("PENDING", "RUNNING"):
        job.fail(exception)


def _look(self: Any) -> Around:
    entry = _watched.get(self)
    if entry is None or getattr(works.local, "is_waiting", False):
        return
    job, siblings = entry
    job.look()
    yield None
    if self._exception is not None:
        # The first exception of a `map` ends it, and puts the later ones out of reach.
        for sibling in siblings:
            sibling.look()
        if jobs.breaks_pool(self._exception):
            jobs.look_at_all_with(self._exception)


def _wait() -> Around:
    """`wait(return_when=FIRST_EXCEPTION)` asks each future without telling anyone."""
    works.local.is_waiting = True
    yield None
    works.local.is_waiting = False


def _map() -> Around:
    outer, works.local.siblings = getattr(works.local, "siblings", None), []
    yield None
    works.local.siblings = outer


def _patch_threads(module: Any) -> None:
    inside(module._WorkItem.__init__, lambda future: watch(future, jobs.Job("future")))
    inside(module._WorkItem.run, _run_in_thread)


def _run_in_thread(self: Any) -> Around:
    if job := _job_of(self.future):
        pooled.take_up(job.work)
    yield None
    works.local.work = None


def _patch_processes(module: Any) -> None:
    inside(module._WorkItem.__init__, _submit_to_process)
    inside(module._process_worker, {"call_item.fn(": pooled.run})


def _submit_to_process(future: Any, fn: Any) -> Changes:
    job = jobs.Job("future", is_remote=True)
    watch(future, job)
    return {"fn": pooled.RemoteTask(fn, job.work)}
