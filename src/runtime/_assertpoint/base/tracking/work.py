"""Knows for which test a thread, a process or a task is working, and where that work was started."""

from __future__ import annotations

import itertools
import threading
from _thread import _local, get_ident
from sys import _getframe
from types import FrameType

from _assertpoint import protocol
from _assertpoint.base import settings
from _assertpoint.base.inspecting.names import is_a
from _assertpoint.base.inspecting.tags import Tags
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.source import sources
from _assertpoint.base.tracking import lasting, session
from _assertpoint.base.tracking.tests import Place, Test
from _assertpoint.base.unmocked import pristine
from _assertpoint.base.unmocked.locks import ReentrantLock

_getpid = pristine.modules["os"].getpid
_active_threads: dict[int, threading.Thread] = vars(threading).get("_active", {})
_numbers = itertools.count(1)
#: `work` is set while a thread runs a pool's task.
local = _local()
#: The work of each `threading.Thread`.
of_threads = Tags()


class Whereabouts:
    """Where some work runs. `process` is None in the first process of the run."""

    __slots__ = ("pid", "process", "task", "thread")

    def __init__(self, pid: int, process: str | None, thread: str) -> None:
        self.pid, self.process, self.thread = pid, process, thread
        #: The name of an asyncio task.
        self.task: str | None = None


class Work:
    __slots__ = ("job", "ran_in", "source", "started_at", "test")

    def __init__(
        self, source: protocol.OriginSource, test: Test | None, started_at: Place | None = None
    ) -> None:
        self.source = source
        #: None for work that serves many tests. Its failures then go to the test that is running.
        self.test = test
        self.started_at = started_at
        #: The job's id, which is the same in every process.
        self.job: str | None = None
        #: Where the work ran, if a different thread or process reports its exception.
        self.ran_in: Whereabouts | None = None

    def owner(self) -> Test:
        return self.test or session.test


_OF_THE_TEST = Work("test", None)


def current() -> Work:
    work: Work | None = getattr(local, "work", None) or of_threads.get(_active_threads.get(get_ident()))
    return work or of_bare_thread() or _OF_THE_TEST


def of_bare_thread() -> Work | None:
    """The work of the calling thread, if `_thread` started it."""
    thread = _active_threads.get(get_ident())
    if thread is not None and not is_a(thread, vars(threading).get("_DummyThread", ())):
        return None
    with bare_threads.lock:
        return bare_threads.work.get(get_ident())


class BareThreads:
    def __init__(self) -> None:
        #: Held while a thread is started, because the thread may run before its id is known.
        self.lock = ReentrantLock()
        self.work: dict[int, Work] = {}


bare_threads = BareThreads()


def forget_parent() -> None:
    local.work = None
    vars(bare_threads).update(vars(BareThreads()))


def start(source: protocol.OriginSource, *, is_job: bool = False) -> Work:
    """New work, started by the calling thread."""
    if source in ("process", "subprocess"):
        lasting.note_process()
    parent = current()
    is_shared = session.test.in_shared_fixture() or session.test.phase == "import"
    test = parent.test if parent is not _OF_THE_TEST else None if is_shared else session.test
    if is_job and test is None and not is_shared:
        test = session.test
    work = Work(source, test, _user_place() or parent.started_at)
    if is_job:
        work.job = new_id()
    return work


def new_id() -> str:
    """The id includes the host, because processes on two machines can have the same pid."""
    return f"{settings.options.get('host', '')}{_getpid()}-{next(_numbers)}"


def _user_place() -> Place | None:
    frame: FrameType | None = _getframe(2)
    while frame is not None and not sources.is_user(frame.f_code.co_filename):
        frame = frame.f_back
    return (frame.f_code.co_filename, frame.f_lineno or 0, frame.f_code.co_name) if frame else None


def whereabouts() -> Whereabouts:
    # Under gevent, `threading` has ids of its own.
    thread = _active_threads.get(get_ident()) or _active_threads.get(threading.get_ident())
    name = thread.name if thread else f"Thread {get_ident()}"
    return Whereabouts(_getpid(), None if channel.is_root else channel.process_name, name)
