"""Exceptions in asyncio tasks and callbacks."""

from __future__ import annotations

import weakref

from _assertpoint.background import futures
from _assertpoint.base import sources
from _assertpoint.base import work as works
from _assertpoint.base.frames import steps_of
from _assertpoint.base.hints import Any
from _assertpoint.base.patching import Original, after_import, around
from _assertpoint.deciding import jobs

__tracebackhide__ = True

_tasks: weakref.WeakValueDictionary[int, Any] = weakref.WeakValueDictionary()


def install() -> None:
    after_import("asyncio", _patch)


def forget_parent() -> None:
    _tasks.clear()


def _patch(asyncio: Any) -> None:
    around(asyncio.BaseEventLoop, "create_task", _create_task)
    around(asyncio.BaseEventLoop, "default_exception_handler", _nobody_handled)
    around(asyncio, "run_coroutine_threadsafe", _run_threadsafe)


def _create_task(original: Original, *args: Any, **kwargs: Any) -> Any:
    task = original(*args, **kwargs)
    if hasattr(task, "_log_traceback"):
        task._assertpoint_job = jobs.Job("task")
        _tasks[id(task)] = task
        if _find_unread not in jobs.pollers:
            jobs.pollers.append(_find_unread)
    return task


def _run_threadsafe(original: Original, *args: Any, **kwargs: Any) -> Any:
    future = original(*args, **kwargs)
    job = jobs.Job("task")
    futures.watch(future, job)
    if future._exception is not None and not job.failures:
        job.fail(future._exception)
    return future


def _find_unread() -> None:
    """asyncio itself complains only when the task is collected, which may be tests later."""
    for key, task in list(_tasks.items()):
        if not task.done():
            continue
        job = task._assertpoint_job
        if not task._log_traceback or task.get_loop().get_exception_handler():
            job.look()
            _tasks.pop(key, None)
        elif not job.failures:
            _fail(job, task, task._exception)


def _fail(job: jobs.Job, task: Any, exception: BaseException) -> None:
    job.work.ran_in = {**works.whereabouts(), "task": task.get_name() if hasattr(task, "get_name") else None}
    job.fail(exception)


def _nobody_handled(original: Original, loop: Any, context: dict[str, Any]) -> None:
    exception = context.get("exception")
    task = context.get("future") or context.get("task")
    job = getattr(task, "_assertpoint_job", None)
    if not isinstance(exception, BaseException):
        original(loop, context)
        return
    # The rest are asyncio's own complaints, such as of a lost connection, which it logs as evidence.
    is_users = any(sources.is_user(step.path) for step in steps_of(exception.__traceback__))
    is_lost = job is not None or "handle" in context or is_users
    if is_lost and not (job and job.failures):
        _fail(job or jobs.Job("task"), task, exception)
    works.local.is_reported = is_lost
    try:
        original(loop, context)
    finally:
        works.local.is_reported = False
