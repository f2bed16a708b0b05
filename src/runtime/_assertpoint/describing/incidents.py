"""One exception in its setting."""

from __future__ import annotations

from types import FrameType
from typing import Literal

from _assertpoint.base import sources
from _assertpoint.base import work as works
from _assertpoint.base.frames import Step, from_first_user_step, steps_of

Kind = Literal["assertion", "error", "background", "caught"]
#: Line, column, whether the statement can be repeated, whether it is a `with`.
Site = tuple[int, int, bool, bool]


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
