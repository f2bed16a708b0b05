"""Brings the runtime into `multiprocessing` children, and notices how they end."""

from __future__ import annotations

import signal
import sys
from collections.abc import Callable

from _assertpoint.base import pristine
from _assertpoint.base import work as works
from _assertpoint.base.channel import Message, channel
from _assertpoint.base.hints import Any
from _assertpoint.base.patching import Original, after_import, around, drop_our_frames
from _assertpoint.base.session import session
from _assertpoint.deciding import jobs, report
from _assertpoint.describing import incidents

__tracebackhide__ = True

_POOL_MODULES = ("multiprocessing.pool", "concurrent.futures.process")
_SIGKILL = 9
_FIRST_WINDOWS_CRASH = 0xC0000005
_EXIT_CODE_DELAY = 0.5


class ProcessDied(Exception):
    """Stands for a worker that ended without an exception of its own."""


class RemoteTask:
    """A pool's function, together with the test that it works for."""

    def __init__(self, function: Callable[..., Any], work: Message) -> None:
        self._function = function
        self._work = work

    def __call__(self, /, *args: Any, **kwargs: Any) -> Any:
        try:
            return jobs.run_as(works.arrive(self._work), self._function, args, kwargs)
        except BaseException as exception:
            drop_our_frames(exception)
            raise
        finally:
            jobs.collect()


class _Child:
    """It keeps the `Popen` rather than the process, whose lifetime is the test's business."""

    def __init__(self, job: jobs.Job, name: str, popen: Any, *, in_pool: bool) -> None:
        self.job = job
        self.name = name
        self.popen = popen
        self.in_pool = in_pool
        #: The signals that the test, or the pool, ended it with on purpose.
        self.signals: list[int] = []


_children: dict[int, _Child] = {}


def install() -> None:
    after_import("multiprocessing.process", _patch)


def forget_parent() -> None:
    _children.clear()


def _patch(module: Any) -> None:
    process = module.BaseProcess
    around(process, "start", _start)
    around(process, "_bootstrap", _bootstrap)
    around(process, "terminate", lambda original, self: _end(original, self, signal.SIGTERM))
    around(process, "kill", lambda original, self: _end(original, self, _SIGKILL))
    read_exit_code = process.exitcode.fget

    def exitcode(self: Any) -> int | None:
        code: int | None = read_exit_code(self)
        child = _children.get(id(self._popen))
        job = child.job if child else getattr(self._popen, "_assertpoint_job", None)
        if job and code is not None and sys._getframe(1).f_globals.get("__name__") not in _POOL_MODULES:
            job.look()
        return code

    process.exitcode = property(exitcode, doc=process.exitcode.__doc__)


def _start(original: Original, process: Any) -> None:
    _notice_ended(patient=False)
    job = jobs.Job("process", is_remote=True)
    in_pool = getattr(getattr(process, "_target", None), "__module__", None) in _POOL_MODULES
    process._assertpoint_work = job.work.portable()
    original(process)
    job.work.ran_in = {"pid": process.pid, "process": process.name, "thread": "MainThread"}
    process._popen._assertpoint_job = job
    _children[id(process._popen)] = _Child(job, process.name, process._popen, in_pool=in_pool)
    if _notice_ended not in jobs.pollers:
        jobs.pollers.append(_notice_ended)


def _end(original: Original, process: Any, number: int) -> None:
    if child := _children.get(id(process._popen)):
        child.signals += [number, signal.SIGTERM]
    original(process)


def _bootstrap(original: Original, process: Any, *args: Any, **kwargs: Any) -> Any:
    """The child's side."""
    portable = vars(process).pop("_assertpoint_work", None)
    if portable:
        channel.process_name = process.name
        work = works.arrive(portable)

        def run(own_run: Original) -> None:
            del process.run
            if session.policy["tracing"]:
                channel.request({"type": "ready"})
            try:
                jobs.run_as(work, own_run, (), {})
            finally:
                jobs.collect()

        around(process, "run", run)
    return original(process, *args, **kwargs)


def _notice_ended(*, patient: bool = True) -> None:
    for key, child in list(_children.items()):
        code = _exit_code(child) if patient else child.popen.returncode
        if code is None or _children.pop(key, None) is None:
            continue
        if code == 0 or -code in child.signals or code - 128 in child.signals:
            continue
        death = ProcessDied(f"{child.name} {_ending(code)}")
        if child.in_pool and not jobs.unfinished:
            # An executor passes the loss on through its futures. A `Pool` just never finishes the task.
            report.defer(incidents.Incident(death, "background", child.job.work))
        else:
            child.job.fail(death)


def _exit_code(child: _Child) -> int | None:
    popen, clock = child.popen, pristine.modules["time"]
    if popen.returncode is None and _has_closed(popen.sentinel):
        if not child.in_pool:
            return popen.wait(_EXIT_CODE_DELAY)  # type: ignore[no-any-return]
        # The pool's own thread is about to fetch the code, and only one can have it.
        deadline = clock.monotonic() + _EXIT_CODE_DELAY
        while popen.returncode is None and clock.monotonic() < deadline:
            clock.sleep(0.002)
    return popen.returncode  # type: ignore[no-any-return]


def _has_closed(sentinel: int) -> bool:
    from multiprocessing.connection import wait

    try:
        return bool(wait([sentinel], 0))
    except (OSError, ValueError):
        return False


def _ending(code: int) -> str:
    if code >= _FIRST_WINDOWS_CRASH:
        return f"crashed with status 0x{code:X}"
    if code > 0:
        return f"ended with exit code {code}"
    names = {int(number): number.name for number in signal.Signals}
    return f"was killed by {names.get(-code, f'signal {-code}')}"
