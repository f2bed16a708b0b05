"""What this process knows of the run: its options, the pause policy and the test that is running."""

from __future__ import annotations

from types import FrameType

from _assertpoint.base.hints import Any, Literal
from _assertpoint.base.messaging.channel import Message, commands

Phase = Literal["import", "setup", "call", "teardown"]

#: For each instruction and class, in each test. Application code that raises more often does so on purpose.
MOST_CHECKED_RAISES = 20


class Test:
    """A test, or a file being imported. Each framework's subclass answers the questions below."""

    __test__ = False

    def __init__(self, id: str | None, phase: Phase = "setup") -> None:
        self.id = id
        self.phase: Phase = phase
        #: The `unittest.TestCase` instance, if there is one.
        self.case: object = None
        #: The result object that the runner gives to that instance.
        self.result: object = None
        #: Where to show a failure that has no frame of the user's.
        self.place: tuple[str, int, str] | None = None
        #: Exceptions that were reported and went on their way.
        self.seen: list[BaseException] = []
        #: The adapter has heard of a failure, so it may want to change the verdict.
        self.eventful = False
        #: A failure of the test itself was reported, whatever the user then chose.
        self.has_failed = False
        #: The user has chosen Restart test, so this attempt gives no result.
        self.is_restarting = False
        #: By file, function's line, offset and id of a class: how often application code has had one there.
        self.raised_at: dict[tuple[str, int, int, int], int] = {}
        #: Assertions that a library's context manager may have kept, to fail the test with later.
        self.swallowed: list[BaseException] = []
        #: Exceptions that a `run` of the test case's own has got, and may report only as text.
        self.escaped: list[BaseException] = []
        #: The code of the test function, if that is a coroutine without decorators.
        self.coroutine: object = None
        #: pytest's item, if there is one.
        self.item: Any = None
        self.no_xfail_reason: str | None = None
        #: It has searched or measured the heap, so its recording was given up.
        self.inspects_heap = False
        self.background_count = 0
        self.warnings: set[tuple[int, str, int]] = set()

    def expects(self, exception: BaseException | None) -> bool:
        """Whether the test is marked as failing: with this exception, or with None, in the background."""
        return False

    def is_failed_by(self, exception: BaseException, runner: FrameType | None) -> bool:
        """Whether the test is sure to fail once the exception has reached that frame of the runner's."""
        return not self.expects(exception)

    def in_shared_fixture(self) -> bool:
        """Whether a fixture that outlives the test is being set up. What it starts belongs to no one test."""
        return session.in_shared_fixture

    def xfail_target(self) -> Message | None:
        return None

    def output(self) -> list[Message]:
        return []

    def has_seen(self, exception: BaseException | None) -> bool:
        return any(exception is seen for seen in self.seen)


class Session:
    def __init__(self) -> None:
        #: Fixed for the run; see `RuntimeOptions` in the adapter.
        self.options: dict[str, Any] = {"debug": False}
        self.policy: dict[str, Any] = {"filters": {}, "breakpoints": [], "rules": [], "tracing": False}
        self.policy.update(record="never", recordedTests=[])
        #: How many tests the run has.
        self.test_count = 0
        self.is_recording = False
        self.test = Test(None, "import")
        #: For runners that set such fixtures up between tests.
        self.in_shared_fixture = False
        #: Some process of the run has stopped in the debugger since the test began.
        self.was_stopped = False
        #: A child process may have told the adapter of failures that this process knows nothing of.
        self.has_children = False
        #: By pid: those of `multiprocessing` that have not been seen to end.
        self.children: dict[int, Any] = {}
        #: Weak references to the `Popen` of each Python that tests have started.
        self.subprocesses: set[Any] = set()
        #: The globals of `launch.py`, whose frame is the first of the main thread.
        self.launcher: object = None
        #: In a forked process, the frames that are only copies of the parent's.
        self.inherited_frames: set[object] = set()
        self.forks = 0
        #: A worker of xdist has run its last test, and is about to be let go.
        self.is_over = False
        #: During a live pause: the frame whose statement Retry would repeat.
        self.failed_frame: FrameType | None = None
        #: How often tests have read what was logged.
        self.log_readings = 0


session = Session()
#: Threads that are inside the runtime. What fails in them, such as a `__repr__`, is not the test's failure.
busy: set[int] = set()


def _set_policy(message: Message) -> None:
    session.policy = message["policy"]


def _note_stop(message: Message) -> None:
    session.was_stopped = True


commands.update(policy=_set_policy, stopping=_note_stop)
