"""Exceptions in asyncio tasks and callbacks."""

from __future__ import annotations

import sys

from _assertpoint.background import futures
from _assertpoint.base.hints import Any
from _assertpoint.base.inspecting.frames import entries_of
from _assertpoint.base.inspecting.names import is_a
from _assertpoint.base.inspecting.tags import Tags
from _assertpoint.base.patching.fitting import require
from _assertpoint.base.patching.hooks import Around, inside
from _assertpoint.base.patching.wrapping import follow
from _assertpoint.base.source import sources
from _assertpoint.base.tracking import session
from _assertpoint.base.tracking import work as works
from _assertpoint.deciding import jobs, watchers

#: The job of each task, until the task's outcome is known.
_jobs = Tags()


def install() -> None:
    follow("asyncio", _patch)


def forget_parent() -> None:
    _jobs.clear()


def _patch(asyncio: Any) -> None:
    require(asyncio.Task, "_log_traceback", "_state", "_exception", "_loop")
    require(asyncio.BaseEventLoop, "_exception_handler")
    inside(asyncio.BaseEventLoop.create_task, {"return task": _task_created})
    inside(asyncio.BaseEventLoop.default_exception_handler, _nobody_handled)
    inside(asyncio.run_coroutine_threadsafe, {"return future": _sent_to_loop})


def _task_created(task: Any) -> None:
    if hasattr(task, "_log_traceback"):
        job = jobs.Job("task")
        _jobs.put(task, job)
        # The garbage collector clears weak references before a task reports its exception, so use an
        # attribute.
        task._assertpoint_job = job
        if _find_unread not in jobs.pollers:
            jobs.pollers.append(_find_unread)


def _sent_to_loop(future: Any) -> None:
    job = jobs.Job("task")
    if futures.watch(future, job) and future._exception is not None and not job.failures:
        job.fail(future._exception)


def _find_unread() -> None:
    """Finds unread exceptions. asyncio logs them only when the task is collected, maybe many tests later."""
    for task, job in _jobs.items():
        if task._state == "PENDING":
            continue
        if not task._log_traceback or getattr(task._loop, "_exception_handler", None) is not None:
            job.look()
            _jobs.remove(task)
        elif not job.failures:
            _fail(job, task, task._exception)


def _fail(job: jobs.Job, task: Any, exception: BaseException) -> None:
    name = task.get_name() if hasattr(type(task), "get_name") else None
    job.work.ran_in = works.whereabouts()
    job.work.ran_in.task = name and str(name)
    job.fail(exception)


def _nobody_handled(context: dict[str, Any]) -> Around:
    exception: Any = context.get("exception")
    if not is_a(exception, BaseException):
        return
    task = context.get("future", context.get("task"))
    job = getattr(task, "_assertpoint_job", None)
    # All other calls are asyncio's own errors, such as a lost connection. They become evidence when logged.
    is_users = any(sources.is_user(entry.path) for entry in entries_of(exception.__traceback__))
    if job is None and "handle" not in context and not is_users:
        return
    if watchers.captures_log(sys.modules["asyncio.base_events"].logger):
        if job:
            job.look()
        return
    job = job or jobs.Job("task")
    if not job.failures and not job.work.owner().has_seen(exception):
        _fail(job, task, exception)
    job.logged_at = session.log_readings
    works.local.is_reported = True
    yield None
    works.local.is_reported = False
