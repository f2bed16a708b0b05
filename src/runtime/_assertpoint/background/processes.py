"""Watches `multiprocessing` children, in the parent and in the child, and detects how they end."""

from __future__ import annotations

import signal
from itertools import islice

from _assertpoint.background import deaths, handover, pooled
from _assertpoint.base import settings
from _assertpoint.base.hints import Any
from _assertpoint.base.inspecting.frames import hooked_frames, identify
from _assertpoint.base.inspecting.tags import Tags
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.messaging.faults import contained
from _assertpoint.base.patching import auditing
from _assertpoint.base.patching.fitting import require
from _assertpoint.base.patching.hooks import Around, inside
from _assertpoint.base.patching.wrapping import Original, around, follow
from _assertpoint.base.tracking import work as works
from _assertpoint.base.unmocked import pristine
from _assertpoint.deciding import jobs, report
from _assertpoint.describing import capturing

_POOL_MODULES = ("multiprocessing.pool", "concurrent.futures.process")
#: Seconds to wait: from a child closing its descriptors to its exit, and from reaping to `returncode`.
_EXIT_DELAY, _REAPING_DELAY = 0.5, 0.05
_SIGNALLING = ("os.kill", "os.killpg", "os.system", "subprocess.Popen")
_getpid = pristine.modules["os"].getpid


class _Child:
    """Keeps the `Popen` and not the `Process`, so that the `Process` lives no longer than without us."""

    def __init__(self, job: jobs.Job, process: Any, target: object) -> None:
        self.job = job
        self.name, self.popen = process.name, process._popen
        self.in_pool = _serves_pool(target)
        self.in_executor = getattr(target, "__module__", None) == "concurrent.futures.process"
        #: The signals that this process has sent to the child.
        self.signals: set[int] = set()
        self.oom_kills = deaths.count_oom_kills()
        self.was_awaited = False


_is_worker = False
#: The children that are not yet known to have ended, by pid.
_children: dict[int, _Child] = {}
#: The job of each `Popen`.
_jobs = Tags()


def install() -> None:
    follow("multiprocessing.process", _patch)


def has_children() -> bool:
    return bool(_children)


def forget_parent() -> None:
    global _is_worker
    _children.clear()
    _is_worker = False


def _patch(module: Any) -> None:
    process = module.BaseProcess
    require(process, "_popen", "_target")
    inside(process.start, _start)
    inside(process._bootstrap, {"self.run()": _run})
    inside(process.terminate, _end)
    inside(process.kill, _end)
    inside(process.exitcode.fget, _read_exit_code)


def _start(self: Any) -> Around:
    _notice_ended(patient=False)
    auditing.listen(_signal_sent, *_SIGNALLING)
    job = jobs.Job("process", is_remote=True)
    # A forked child inherits this, and a spawned one gets it with `children.inheritance`.
    works.local.starting = handover.pack(job.work)
    target = vars(self).get("_target")
    failure = yield None
    works.local.starting = None
    if failure is not None or not hasattr(self._popen, "sentinel"):
        return
    job.work.ran_in = works.Whereabouts(self.pid, self.name, "MainThread")
    _jobs.put(self._popen, job)
    _children[self.pid] = _Child(job, self, target)
    if _notice_ended not in jobs.pollers:
        jobs.pollers.append(_notice_ended)


def _serves_pool(target: object) -> bool:
    return getattr(target, "__module__", None) in _POOL_MODULES


def has_ended_pool_worker() -> bool:
    """Whether this process has sent a signal to one of a pool's workers."""
    return any(child.in_pool and child.signals for child in list(_children.values()))


def _end(self: Any) -> None:
    if child := _children.get(getattr(self._popen, "pid", 0)):
        child.signals.update((signal.SIGTERM, deaths.SIGKILL))


def _read_exit_code(self: Any) -> Around:
    yield None
    job = _jobs.get(self._popen)
    if job and self._popen.returncode is not None:
        caller = next(islice(hooked_frames(), 1, None), None)
        if caller is None or identify(caller)[0] not in _POOL_MODULES:
            job.look()


def _run(self: Any) -> Around:
    """This hook runs in the child."""
    global _is_worker
    packed, works.local.starting = getattr(works.local, "starting", None), None
    if not packed:
        return
    channel.process_name = self.name
    _is_worker = True
    auditing.listen(_signal_sent, *_SIGNALLING)
    pooled.expect_tasks()
    around(signal, "raise_signal", _raise_signal)
    work = works.local.work = handover.take_up(packed)
    if settings.policy["tracing"]:
        channel.request({"type": "ready"})
    elif settings.options["debug"] and not _serves_pool(vars(self).get("_target")):
        # A pool's worker gets edits with each task. Any other child needs a connection to get edits.
        channel.connect()
    exception = yield None
    works.local.work = None
    jobs.ended_in_worker(work, exception)


def _signal_sent(event: str, arguments: Any) -> None:
    pids, number = deaths.targets_of(event, arguments) or ((), 0)
    for pid in pids:
        if pid in _children:
            _children[pid].signals.add(number)
        elif pid == _getpid():
            _signals_itself(number)


def _raise_signal(original: Original, number: int) -> None:
    with contained:
        _signals_itself(number)
    original(number)


def _signals_itself(number: int) -> None:
    """Reports a worker that kills itself. Otherwise the parent assumes that the signal was intended."""
    if _is_worker and deaths.is_fatal(number):
        report.shielded(
            lambda: jobs.report_unread(deaths.death(channel.process_name, -number), works.current())
        )


def _notice_ended(*, patient: bool = True) -> None:
    if patient:
        _await_exit_codes()
    for pid, child in list(_children.items()):
        code = child.popen.returncode
        if code is None and child.was_awaited and _is_reaped(pid):
            # Other code has taken the child's exit code, for example with `os.waitpid` or by ignoring
            # SIGCHLD.
            _children.pop(pid, None)
        if code is None or _children.pop(pid, None) is None or code == 0 or child.job.is_looked_at:
            continue
        # A signal handler can turn a signal into an exit code. A pool also signals workers that are already
        # dead.
        was_ended = -code in child.signals or (child.signals and code > 0 and not child.in_pool)
        # An executor reports a dead worker through its futures. A `Pool` just never finishes the task.
        counts = not child.in_pool or any(job.work.source == "pool" for job in list(jobs.unfinished))
        if was_ended or not deaths.is_accident(code, child.oom_kills):
            if counts or not child.in_executor:
                # The job fails only if the worker itself has reported an exception or the signal.
                jobs.unfinished[child.job] = None
        elif not counts:
            report.defer(
                capturing.CapturedException(deaths.death(child.name, code), "background", child.job.work)
            )
        else:
            child.job.fail(deaths.death(child.name, code))


def _await_exit_codes() -> None:
    """Waits for the children that are ending, but only once: an exit code may never come."""
    clock = pristine.modules["time"]
    ending = [
        child
        for child in list(_children.values())
        if child.popen.returncode is None and _has_closed(child.popen.sentinel) and not _poll(child)
    ]
    start = clock.monotonic()
    while ending := [child for child in ending if not child.was_awaited and not _poll(child)]:
        clock.sleep(0.002)
        for child in ending:
            delay = _REAPING_DELAY if _is_reaped(child.popen.pid) else _EXIT_DELAY
            child.was_awaited = clock.monotonic() > start + delay


def _poll(child: _Child) -> bool:
    """Whether the child's exit code is known.

    A pool's thread polls its workers, and only one poll gets the code.
    """
    return (child.popen.returncode if child.in_pool else child.popen.poll()) is not None


def _is_reaped(pid: int) -> bool:
    try:
        pristine.modules["os"].getpgid(pid)
    except ProcessLookupError:
        return True
    except (AttributeError, OSError):
        # On Windows, an exit code cannot be lost.
        pass
    return False


def _has_closed(sentinel: int) -> bool:
    from multiprocessing import connection

    try:
        return bool(connection.wait([sentinel], 0))
    except (OSError, ValueError):
        return False
