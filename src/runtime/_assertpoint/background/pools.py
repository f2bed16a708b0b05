"""Exceptions in `multiprocessing.Pool` and `ThreadPool`."""

from __future__ import annotations

from _assertpoint.background import pooled
from _assertpoint.base.hints import Any
from _assertpoint.base.inspecting.names import is_a
from _assertpoint.base.inspecting.tags import Tags
from _assertpoint.base.patching.fitting import methods_using, require
from _assertpoint.base.patching.hooks import Around, inside
from _assertpoint.base.patching.wrapping import follow
from _assertpoint.base.tracking import work as works
from _assertpoint.deciding import jobs

#: The job of each result object of a pool.
_jobs = Tags()


def install() -> None:
    follow("multiprocessing.pool", _patch)


def _patch(module: Any) -> None:
    def submit(self: Any, func: Any) -> Around:
        job = jobs.Job("pool", is_remote=not is_a(self, module.ThreadPool))
        # The result object is created inside the call, and can get its value before the call returns.
        works.local.pool_job = job
        yield {"func": (pooled.RemoteTask if job.is_remote else pooled.LocalTask)(func, job.work)}
        works.local.pool_job = None

    for name in ("apply_async", "_map_async", "imap", "imap_unordered"):
        inside(getattr(module.Pool, name), submit)
    inside(module.worker, {"func(*args": pooled.run})
    for result in (module.ApplyResult, module.IMapIterator):
        inside(result.__init__, _create)
    for result in (module.ApplyResult, module.IMapIterator, module.IMapUnorderedIterator):
        inside(result._set, _set)
    inside(module.MapResult._set, _set_chunk)
    require(module.ApplyResult, "_job", "_cache", "_value", "_error_callback")
    # Hook `get`, and any other method that reads the exception in a later Python.
    for method in {module.ApplyResult.successful, *methods_using(module.ApplyResult, "_value")}:
        if method is not module.ApplyResult._set:
            inside(method, _look)
    inside(module.IMapIterator.__next__, _next)


def _create(self: Any) -> Around:
    job, works.local.pool_job = getattr(works.local, "pool_job", None), None
    if job is None:
        return
    _jobs.put(self, job)
    if job.is_remote:
        jobs.unfinished[job] = None
    yield None
    if vars(self).get("_error_callback") is not None:
        job.look()


def _set(self: Any, obj: tuple[bool, Any]) -> Around:
    job = _jobs.get(self)
    succeeded, value = obj
    if job and not succeeded:
        job.fail(value)
    yield None
    if job and self._job not in self._cache:
        jobs.unfinished.pop(job, None)


def _set_chunk(self: Any, success_result: tuple[bool, Any]) -> Around:
    yield from _set(self, success_result)


def _look(self: Any) -> None:
    if job := _jobs.get(self):
        job.look()


def _next(self: Any) -> Around:
    if (yield None) is not None:
        _look(self)
