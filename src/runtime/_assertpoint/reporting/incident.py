"""One exception in its setting, and the observation that the adapter gets of it."""

from __future__ import annotations

import itertools
import sys
from types import FrameType
from typing import Literal

from _assertpoint import pristine, sources
from _assertpoint.background import work as works
from _assertpoint.channel import Message, encode
from _assertpoint.fate.names import Scope
from _assertpoint.reporting.comparison import describe_comparison
from _assertpoint.reporting.exceptions import (
    Step,
    describe_exception,
    describe_frame,
    from_first_user_step,
    steps_of,
)
from _assertpoint.reporting.statements import describe_statement

Kind = Literal["assertion", "error", "background", "caught"]
#: Line, column, whether the statement can be repeated, whether it is a `with`.
Site = tuple[int, int, bool, bool]

_MESSAGE_LIMIT = 15_000_000
_numbers = itertools.count(1)


class Incident:
    def __init__(self, exception: BaseException, kind: Kind, work: works.Work | None = None) -> None:
        self.exception = exception
        self.kind = kind
        self.work = work or works.current()
        self.test = self.work.owner()
        #: Outermost first.
        self.steps = from_first_user_step(steps_of(exception.__traceback__))
        #: The frame that is still running, and the guarded statement that it is in.
        self.frame: FrameType | None = None
        self.site: Site | None = None

    def happens_in(self, frame: FrameType, boundary: FrameType | None) -> None:
        callers: list[Step] = []
        caller = frame.f_back if frame is not boundary else None
        while caller is not None and caller is not boundary:
            path = caller.f_code.co_filename
            if not sources.is_ours(path) and not path.startswith("<frozen importlib"):
                callers.append(Step(caller, caller.f_lineno or 0, caller.f_lasti))
            caller = caller.f_back
        self.frame = frame
        below = steps_of(self.exception.__traceback__)
        # A caller that first caught the exception is in its traceback too, at the true place.
        places = {step.frame: index for index, step in enumerate(below)}
        again = [index for index, step in enumerate(callers) if step.frame in places]
        if again:
            callers, below = callers[again[-1] + 1 :], below[places[callers[again[-1]].frame] :]
        self.steps = from_first_user_step([*reversed(callers), *below])

    def top(self) -> Step | None:
        """The innermost frame of the user's own code."""
        return next((step for step in reversed(self.steps) if sources.is_user(step.path)), None)

    def observe(self, *, with_locals: bool) -> Message:
        exception = describe_exception(self.exception, self.steps, with_locals=with_locals)
        place = self.work.started_at or self.test.place
        if place and all(frame["library"] for frame in exception["frames"]):
            exception["frames"].insert(0, describe_frame(*place))
        target = self._xfail_target()
        observation: Message = {
            "id": f"{pristine.modules['os'].getpid()}-{next(_numbers)}",
            "testId": self.test.id,
            "kind": self.kind,
            "phase": self.test.phase,
            "live": self.frame is not None,
            "evidence": False,
            "origin": self._origin(),
            "exception": exception,
            "comparison": describe_comparison(self.exception, self.steps),
            "statement": self._statement(exception["frames"]),
            "output": self.test.output() if self.kind != "background" or self.frame else [],
            "remarks": [],
            "unavailable": self._unavailable(target),
            "xfailTarget": target,
        }
        if len(encode(observation)) > _MESSAGE_LIMIT:
            observation.update(comparison=None, output=[], remarks=["Values too large to send are left out."])
            observation["exception"] = describe_exception(self.exception, self.steps, with_locals=False)
        return without_none(observation)

    def _origin(self) -> Message:
        started_at = self.work.started_at
        origin = {**works.whereabouts(), **self.work.ran_in, "source": self.work.source}
        return without_none({**origin, "startedAt": describe_frame(*started_at) if started_at else None})

    def _statement(self, frames: list[Message]) -> Message | None:
        step = next((step for step in reversed(self.steps) if sources.is_test(step.path)), None) or self.top()
        if step:
            return describe_statement(step.path, step.line, Scope.of(step.frame))
        frame = next((frame for frame in reversed(frames) if not frame["library"]), None)
        return describe_statement(frame["path"], frame["line"], None) if frame else None

    def _xfail_target(self) -> Message | None:
        target = self.test.xfail_target()
        kind = type(self.exception)
        if target and kind is getattr(getattr(sys.modules.get("pytest"), "fail", None), "Exception", None):
            return {**target, "raises": {"module": "pytest", "name": "fail.Exception"}}
        importable = getattr(sys.modules.get(kind.__module__), kind.__qualname__, None) is kind
        if target and importable and self.kind != "background" and kind.__module__ != "__main__":
            return {**target, "raises": {"module": kind.__module__, "name": kind.__qualname__}}
        return target

    def _unavailable(self, target: Message | None) -> dict[str, str]:
        if self.kind == "caught":
            reason = "The code catches this exception itself, so nothing has failed."
            return dict.fromkeys(("skip", "skipAlways", "retry", "xfail", "skipTest"), reason)
        reasons: dict[str, str] = {}
        if self.site is None:
            reason = "The code that failed has already ended, so it cannot go on."
            reasons.update(skip=reason, skipAlways=reason, retry=reason)
        elif not self.site[2]:
            reasons["retry"] = "Only a simple statement or a with block can be run again."
        phase = self.test.phase
        if self.test.id is None or phase == "import":
            reasons.update(dict.fromkeys(("xfail", "skipTest"), "No test is running."))
        elif target is None:
            reasons["xfail"] = (
                self.test.no_xfail_reason or "This test has no function that could take a marker."
            )
        elif self.kind != "background" and (
            phase == "teardown" or (phase, target["style"]) == ("setup", "unittest")
        ):
            reasons["xfail"] = f"A marker does not cover a failure in {phase}."
        return reasons


def without_none(message: Message) -> Message:
    return {key: value for key, value in message.items() if value is not None or key == "testId"}
