"""A test, as the runtime follows it."""

from __future__ import annotations

from types import FrameType

from _assertpoint import protocol
from _assertpoint.base.hints import Any

#: A path, a line and the name of a function.
Place = tuple[str, int, str]

#: For each instruction and class, in each test. Application code that raises more often does so on purpose.
MOST_CHECKED_RAISES = 20


class Test:
    """A test, or a file being imported. Each framework's subclass answers the questions below."""

    __test__ = False

    def __init__(self, id: str | None, phase: protocol.Phase = "setup") -> None:
        self.id = id
        self.phase: protocol.Phase = phase
        #: The `unittest.TestCase` instance, if there is one.
        self.case: object = None
        #: The result object that the runner gives to that instance.
        self.result: object = None
        #: Where to show a failure that has no frame of the user's.
        self.place: Place | None = None
        #: Exceptions that were reported and went on their way.
        self.seen: list[BaseException] = []
        #: The adapter has heard of a failure, so it may want to change the verdict.
        self.eventful = False
        #: A child process may have told the adapter of failures that this process knows nothing of.
        self.has_children = False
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
        #: How often the line that the user is waiting at has raised the awaited class.
        self.awaited_raises = 0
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
        return False

    def xfail_target(self) -> protocol.XfailTarget | None:
        return None

    def output(self) -> list[protocol.OutputSection]:
        return []

    def has_seen(self, exception: BaseException | None) -> bool:
        return any(exception is seen for seen in self.seen)
