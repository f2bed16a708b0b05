"""What this process knows of the run: its options, the pause policy and the test that is running."""

from __future__ import annotations

from _assertpoint.base.channel import Message, commands
from _assertpoint.base.hints import Any, Literal

Phase = Literal["import", "setup", "call", "teardown"]


class Test:
    """A test, or a file being imported. Each framework's subclass answers the questions below."""

    __test__ = False

    def __init__(self, id: str | None, phase: Phase = "setup") -> None:
        self.id = id
        self.phase: Phase = phase
        #: The `unittest.TestCase` instance, if there is one.
        self.case: object = None
        #: Where to show a failure that has no frame of the user's.
        self.place: tuple[str, int, str] | None = None
        #: Exceptions that were reported and went on their way.
        self.seen: list[BaseException] = []
        #: The adapter has heard of a failure, so it may want to change the verdict.
        self.eventful = False
        self.no_xfail_reason: str | None = None
        self.background_count = 0
        self.warnings: set[tuple[type, str, int]] = set()

    def expects(self, exception: BaseException | None) -> bool:
        """Whether the test is marked as failing: with this exception, or with None, in the background."""
        return False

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
        self.test = Test(None, "import")
        #: A fixture that outlives the test is being set up, so what it starts belongs to no one test.
        self.in_shared_fixture = False
        #: Some process of the run has stopped in the debugger since the test began.
        self.was_stopped = False
        #: A child process may have told the adapter of failures that this process knows nothing of.
        self.has_children = False


session = Session()
#: Threads that are inside the runtime. What fails in them, such as a `__repr__`, is not the test's failure.
busy: set[int] = set()


def _set_policy(message: Message) -> None:
    session.policy = message["policy"]


def _note_stop(message: Message) -> None:
    session.was_stopped = True


commands.update(policy=_set_policy, stopping=_note_stop)
