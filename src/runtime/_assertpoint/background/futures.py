"""Exceptions in `concurrent.futures`."""

from __future__ import annotations

from _assertpoint.background import pooled, processes
from _assertpoint.base.hints import Any
from _assertpoint.base.inspecting.names import is_a
from _assertpoint.base.inspecting.tags import Tags
from _assertpoint.base.patching.fitting import methods_using, require
from _assertpoint.base.patching.hooks import Around, Changes, inside
from _assertpoint.base.patching.wrapping import follow
from _assertpoint.base.tracking import work as works
from _assertpoint.deciding import jobs

_KEEPING_EXCEPTION = ("__init__", "__repr__", "set_exception", "__get_result")


class _Batch:
    """Futures for which one exception is enough: those of one `map` call, or those of a broken pool."""

    def __init__(self) -> None:
        self.unread: dict[jobs.Job, None] = {}
        self.is_looked_at = False

    def add(self, job: jobs.Job) -> None:
        self.unread[job] = None
        if self.is_looked_at:
            job.look()

    def look(self) -> None:
        self.is_looked_at = True
        for job in list(self.unread):
            job.look()
        self.unread.clear()


#: `BrokenExecutor`, once all hooks into `Future` are in place.
_broken_executor: type | None = None
#: For each future: its job, and the batches that it belongs to.
_watched = Tags()


def install() -> None:
    follow("concurrent.futures._base", _patch_base)
    follow("concurrent.futures.thread", _patch_threads)
    follow("concurrent.futures.process", _patch_processes)


def watch(future: Any, job: jobs.Job) -> bool:
    """Watches the future. Returns whether our hooks can tell when code reads its result."""
    batch = getattr(works.local, "batch", None)
    if batch:
        batch.add(job)
    _watched.put(future, (job, [batch] if batch else []))
    return _broken_executor is not None


def _job_of(future: object) -> jobs.Job | None:
    entry = _watched.get(future)
    return entry[0] if entry else None


def _patch_base(module: Any) -> None:
    global _broken_executor
    future = module.Future
    require(future, "_state", "_exception")
    inside(future.set_exception, _set_exception)
    # In Python 3.15 asyncio reads the exception through a private method. Later versions may add more.
    for method in {future.result, future.exception, *methods_using(future, "_exception")}:
        if method.__name__ not in _KEEPING_EXCEPTION:
            inside(method, _look)
    has_buffer = "buffersize" in module.Executor.map.__code__.co_varnames
    inside(module.Executor.map, {"executor.submit(": _refill, "": _map} if has_buffer else _map)
    inside(module.wait, _wait)
    _broken_executor = module.BrokenExecutor


def _set_exception(self: Any, exception: BaseException | None) -> None:
    job, batches = _watched.get(self) or (None, [])
    if job is None or exception is None:
        return
    # A broken pool sets this exception on each of its futures, from a thread that then ends.
    if is_a(exception, _broken_executor or ()) and exception.__traceback__ is None:
        batches.append(vars(works.local).setdefault("broken", _Batch()))
        batches[-1].add(job)
        if processes.has_ended_pool_worker():
            batches[-1].look()
    # Fail the job before the waiting threads wake, or the test could end first.
    if self._state in ("PENDING", "RUNNING"):
        job.fail(exception)


def _look(self: Any) -> Around:
    entry = _watched.get(self)
    if entry is None or getattr(works.local, "is_waiting", False):
        return
    job, batches = entry
    job.look()
    yield None
    for batch in batches:
        batch.unread.pop(job, None)
        # The first exception ends a `map`, so the caller cannot read the later exceptions.
        if self._exception is not None:
            batch.look()


def _wait() -> Around:
    """`wait(return_when=FIRST_EXCEPTION)` checks for exceptions, which does not count as reading them."""
    works.local.is_waiting = True
    yield None
    works.local.is_waiting = False


def _submitting_in(batch: _Batch | None) -> Around:
    outer, works.local.batch = getattr(works.local, "batch", None), batch
    yield None
    works.local.batch = outer


def _map() -> Around:
    yield from _submitting_in(_Batch())


def _refill(fs: Any) -> Around:
    """With `buffersize`, a `map` submits further tasks as its results are read."""
    _, batches = _watched.get(fs[0]) or (None, [])
    yield from _submitting_in(next(iter(batches), None))


def _patch_threads(module: Any) -> None:
    require(module._WorkItem, "future")
    inside(module._WorkItem.__init__, _submit_to_thread)
    inside(module._WorkItem.run, _run_in_thread)


def _submit_to_thread(future: Any) -> None:
    watch(future, jobs.Job("future"))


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
