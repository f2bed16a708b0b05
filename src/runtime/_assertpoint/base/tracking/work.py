"""Knows for which test a thread, a process or a task is working, and where that work was started."""

from __future__ import annotations

import itertools
import threading
from _thread import _local, get_ident
from sys import _getframe
from types import FrameType

from _assertpoint.base.hints import Any
from _assertpoint.base.inspecting.names import is_a
from _assertpoint.base.inspecting.tags import Tags
from _assertpoint.base.messaging.channel import Message, channel, commands
from _assertpoint.base.source import sources, versions
from _assertpoint.base.tracking.session import Test, session
from _assertpoint.base.unmocked import pristine
from _assertpoint.base.unmocked.locks import ReentrantLock

_getpid = pristine.modules["os"].getpid
_active_threads: dict[int, threading.Thread] = vars(threading).get("_active", {})
_numbers = itertools.count(1)
#: `work` is set while a thread runs a pool's task.
local = _local()
#: The work of each `threading.Thread`.
of_threads = Tags()


class Work:
    __slots__ = ("job", "ran_in", "source", "started_at", "test")

    def __init__(
        self, source: str, test: Test | None, started_at: tuple[str, int, str] | None = None
    ) -> None:
        self.source = source
        #: None for work that serves many tests: it blames the one that is running.
        self.test = test
        self.started_at = started_at
        #: Names the outcome of this work in every process.
        self.job: str | None = None
        #: Parts of the origin, for when the exception is reported from somewhere else.
        self.ran_in: Message = {}

    def owner(self) -> Test:
        return self.test or session.test

    def portable(self) -> Message:
        """For another process. Only builtin types, so that any process can unpickle it."""
        test = self.test
        facts = test and (test.id, test.phase, test.place, test.expects(None), test.xfail_target())
        return {
            "source": self.source,
            "test": facts,
            "started_at": self.started_at,
            "job": self.job,
            "edits": versions.applied,
            "is_recorded": session.is_recording and self.source != "subprocess",
        }


class _DistantTest(Test):
    """A test that runs in an ancestor of this process."""

    def __init__(self, facts: Any) -> None:
        super().__init__(facts[0], facts[1])
        self.place, self._expects_failure, self._target = facts[2:]

    def expects(self, exception: BaseException | None) -> bool:
        return bool(self._expects_failure)

    def xfail_target(self) -> Message | None:
        return self._target  # type: ignore[no-any-return]


def arrive(portable: Message) -> Work:
    facts = portable["test"] or (None, "call", None, False, None)
    if not isinstance(session.test, _DistantTest) or (session.test.id, session.test.phase) != facts[:2]:
        session.test = _DistantTest(facts)
    work = Work(portable["source"], session.test, portable["started_at"])
    work.job = portable["job"]
    if portable["edits"]:
        commands["catchUp"](portable)
    if portable["is_recorded"] or session.is_recording:
        commands["recordWork"](portable)
    return work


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
        #: Held while one is started: it may run before its id is known.
        self.lock = ReentrantLock()
        self.work: dict[int, Work] = {}


bare_threads = BareThreads()


def forget_parent() -> None:
    local.work = None
    vars(bare_threads).update(vars(BareThreads()))


def start(source: str, *, is_job: bool = False) -> Work:
    """New work, started by the calling thread."""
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
    """Two hosts may well give their processes the same numbers."""
    return f"{session.options.get('host', '')}{_getpid()}-{next(_numbers)}"


def _user_place() -> tuple[str, int, str] | None:
    frame: FrameType | None = _getframe(2)
    while frame is not None and not sources.is_user(frame.f_code.co_filename):
        frame = frame.f_back
    return (frame.f_code.co_filename, frame.f_lineno or 0, frame.f_code.co_name) if frame else None


def whereabouts() -> Message:
    # Under gevent, `threading` has ids of its own.
    thread = _active_threads.get(get_ident()) or _active_threads.get(threading.get_ident())
    name = thread.name if thread else f"Thread {get_ident()}"
    return {"pid": _getpid(), "thread": name, "process": None if channel.is_root else channel.process_name}
