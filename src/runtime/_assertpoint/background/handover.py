"""Hands work over to another process, with the facts about the test that the process needs."""

from __future__ import annotations

from _assertpoint import protocol
from _assertpoint.base.hints import TYPE_CHECKING
from _assertpoint.base.source import versions
from _assertpoint.base.tracking import session
from _assertpoint.base.tracking.tests import Place, Test
from _assertpoint.base.tracking.work import Work
from _assertpoint.edits import applying
from _assertpoint.recording import control as recording

if TYPE_CHECKING:
    from typing import TypedDict

    class _TestFacts(TypedDict):
        id: str | None
        phase: protocol.Phase
        place: Place | None
        expects_failure: bool
        xfail_target: protocol.XfailTarget | None

    class PackedWork(TypedDict):
        """Only builtin types, so that any process can unpickle it."""

        source: protocol.OriginSource
        test: _TestFacts
        started_at: Place | None
        job: str | None
        #: The edited sources that have been applied, by path.
        edits: dict[str, bytes]
        is_recorded: bool


_NO_TEST = Test(None, "call")


class _DistantTest(Test):
    """A test that runs in an ancestor of this process."""

    def __init__(self, facts: _TestFacts) -> None:
        super().__init__(facts["id"], facts["phase"])
        self.place, self._facts = facts["place"], facts

    def expects(self, exception: BaseException | None) -> bool:
        return self._facts["expects_failure"]

    def xfail_target(self) -> protocol.XfailTarget | None:
        return self._facts["xfail_target"]


def pack(work: Work) -> PackedWork:
    test, has_runtime = work.test or _NO_TEST, work.source != "subprocess"
    return {
        "source": work.source,
        "test": {
            "id": test.id,
            "phase": test.phase,
            "place": test.place,
            "expects_failure": test.expects(None),
            "xfail_target": test.xfail_target(),
        },
        "started_at": work.started_at,
        "job": work.job,
        "edits": versions.applied if has_runtime else {},
        "is_recorded": recording.is_on and has_runtime,
    }


def take_up(packed: PackedWork) -> Work:
    """Unpacks the work, in the process that receives it."""
    facts, test = packed["test"], session.test
    if not isinstance(test, _DistantTest) or (test.id, test.phase) != (facts["id"], facts["phase"]):
        session.switch_to(_DistantTest(facts))
    work = Work(packed["source"], session.test, packed["started_at"])
    work.job = packed["job"]
    if packed["edits"]:
        applying.catch_up(packed["edits"])
    recording.take_up(packed["is_recorded"])
    return work
