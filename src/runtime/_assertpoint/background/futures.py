"""Exceptions in `concurrent.futures`."""

from __future__ import annotations

import sys

from _assertpoint.background.processes import RemoteTask
from _assertpoint.base import work as works
from _assertpoint.base.hints import Any
from _assertpoint.base.patching import Original, after_import, around
from _assertpoint.deciding import jobs

__tracebackhide__ = True


def install() -> None:
    after_import("concurrent.futures._base", _patch_base)
    after_import("concurrent.futures.thread", _patch_threads)
    after_import("concurrent.futures.process", _patch_processes)


def watch(future: Any, job: jobs.Job) -> None:
    future._assertpoint_job = job
    siblings = getattr(works.local, "siblings", None)
    if siblings is not None:
        siblings.append(job)
        future._assertpoint_siblings = siblings


def _patch_base(module: Any) -> None:
    around(module.Future, "set_exception", _set_exception)
    around(module.Future, "result", _look)
    around(module.Future, "exception", _look)
    around(module.Executor, "map", _map)


def _set_exception(original: Original, future: Any, exception: BaseException | None) -> None:
    job = getattr(future, "_assertpoint_job", None)
    # Before the waiters wake, or the test could end first.
    if job and exception is not None and not future.done():
        job.fail(exception)
    original(future, exception)


def _look(original: Original, future: Any, *args: Any, **kwargs: Any) -> Any:
    job = getattr(future, "_assertpoint_job", None)
    caller = sys._getframe(1).f_back
    while caller and caller.f_code.co_name in ("<genexpr>", "<listcomp>"):
        caller = caller.f_back
    # `wait(return_when=FIRST_EXCEPTION)` asks without telling anyone.
    is_wait = caller and (caller.f_globals.get("__name__"), caller.f_code.co_name) == (
        "concurrent.futures._base",
        "wait",
    )
    del caller
    if job is None or is_wait:
        return original(future, *args, **kwargs)
    job.look()
    try:
        return original(future, *args, **kwargs)
    finally:
        if future._exception is not None:
            # The first exception of a `map` ends it, and puts the later ones out of reach.
            for sibling in getattr(future, "_assertpoint_siblings", ()):
                sibling.look()
            if jobs.breaks_pool(future._exception):
                jobs.look_at_all_with(future._exception)
        del future


def _map(original: Original, *args: Any, **kwargs: Any) -> Any:
    outer, works.local.siblings = getattr(works.local, "siblings", None), []
    try:
        return original(*args, **kwargs)
    finally:
        works.local.siblings = outer


def _patch_threads(module: Any) -> None:
    def create(original: Original, item: Any, future: Any, *args: Any) -> None:
        original(item, future, *args)
        watch(future, jobs.Job("future"))

    def run(original: Original, item: Any, *args: Any) -> None:
        job = getattr(item.future, "_assertpoint_job", None)
        if job:
            job.work.ran_in = works.whereabouts()
            works.local.work = job.work
        try:
            original(item, *args)
        finally:
            works.local.work = None
            del item

    around(module._WorkItem, "__init__", create)
    around(module._WorkItem, "run", run)


def _patch_processes(module: Any) -> None:
    def create(original: Original, item: Any, future: Any, function: Any, *args: Any) -> None:
        job = jobs.Job("future", is_remote=True)
        original(item, future, RemoteTask(function, job.work.portable()), *args)
        watch(future, job)

    around(module._WorkItem, "__init__", create)
