"""Exceptions in `multiprocessing.Pool` and `ThreadPool`."""

from __future__ import annotations

from collections.abc import Callable

from _assertpoint.background.processes import RemoteTask
from _assertpoint.base import work as works
from _assertpoint.base.hints import Any
from _assertpoint.base.patching import Original, after_import, around
from _assertpoint.deciding import jobs

__tracebackhide__ = True


def install() -> None:
    after_import("multiprocessing.pool", _patch)


def _patch(module: Any) -> None:
    def submit(original: Original, pool: Any, func: Any, *args: Any, **kwargs: Any) -> Any:
        job = jobs.Job("pool", is_remote=not isinstance(pool, module.ThreadPool))
        task = RemoteTask(func, job.work.portable()) if job.is_remote else _local_task(func, job.work)
        # The result is made inside the call, and can be set before the call returns.
        works.local.pool_job = job
        try:
            return original(pool, task, *args, **kwargs)
        finally:
            works.local.pool_job = None

    for name in ("apply_async", "_map_async", "imap", "imap_unordered"):
        around(module.Pool, name, submit)
    for result in (module.ApplyResult, module.IMapIterator):
        around(result, "__init__", _create)
    for result in (module.ApplyResult, module.MapResult, module.IMapIterator, module.IMapUnorderedIterator):
        around(result, "_set", _set)
    around(module.ApplyResult, "get", _look)
    around(module.ApplyResult, "successful", _look)
    around(module.IMapIterator, "next", _next)
    around(module.IMapIterator, "__next__", _next)


def _local_task(function: Callable[..., Any], work: works.Work) -> Callable[..., Any]:
    def task(*args: Any, **kwargs: Any) -> Any:
        work.ran_in = works.whereabouts()
        return jobs.run_as(work, function, args, kwargs)

    return task


def _job_of(result: Any) -> jobs.Job | None:
    return getattr(result, "_assertpoint_job", None)


def _create(original: Original, result: Any, *args: Any, **kwargs: Any) -> None:
    job = result._assertpoint_job = getattr(works.local, "pool_job", None)
    works.local.pool_job = None
    original(result, *args, **kwargs)
    if job and getattr(result, "_error_callback", None):
        job.look()
    elif job and job.is_remote:
        jobs.unfinished[job] = None


def _set(original: Original, result: Any, index: int, outcome: tuple[bool, Any]) -> None:
    job = _job_of(result)
    succeeded, value = outcome
    if job and not succeeded:
        job.fail(value)
    original(result, index, outcome)
    if job and result._job not in result._cache:
        jobs.unfinished.pop(job, None)


def _look(original: Original, result: Any, *args: Any, **kwargs: Any) -> Any:
    if job := _job_of(result):
        job.look()
    return original(result, *args, **kwargs)


def _next(original: Original, iterator: Any, *args: Any, **kwargs: Any) -> Any:
    try:
        return original(iterator, *args, **kwargs)
    except BaseException:
        if job := _job_of(iterator):
            job.look()
        raise
