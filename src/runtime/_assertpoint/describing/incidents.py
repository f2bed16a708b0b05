"""One exception in its setting."""

from __future__ import annotations

import ast
from itertools import takewhile
from types import FrameType
from typing import Literal

from _assertpoint.base.inspecting.frames import Step, from_first_user_step, is_shown, step_at, steps_of
from _assertpoint.base.inspecting.names import leaves_of
from _assertpoint.base.source import sources
from _assertpoint.base.tracking import work as works
from _assertpoint.base.tracking.session import Test
from _assertpoint.describing.statements import statement_at

Kind = Literal["assertion", "error", "background", "caught"]
#: A guarded statement: its line and column, whether it can be repeated, whether it is a `with`, its last
#: line, and for a `try` the first line of its clean-up and the line on which that lets an exception go.
Site = tuple[int, int, bool, bool, int, tuple[int, int] | None]


class Incident:
    def __init__(self, exception: BaseException, kind: Kind, work: works.Work | None = None) -> None:
        self.exception = exception
        self.kind = kind
        self.work = work or works.current()
        self.test = self.work.owner()
        #: Outermost first.
        self.steps = from_first_user_step(_steps_to_cause(exception, self.test))
        #: The frame that is still running, and the guarded statement that it is in.
        self.frame: FrameType | None = None
        self.site: Site | None = None
        #: Retry has run none of the functions that the user edited.
        self.has_missed_edit = False
        #: The runner will get it inside an exception group.
        self.is_wrapped = False

    def happens_in(self, frame: FrameType, boundary: FrameType | None) -> None:
        callers: list[Step] = []
        caller = frame.f_back if frame is not boundary else None
        while caller is not None and caller is not boundary:
            if is_shown(caller):
                callers.append(step_at(caller, caller.f_lineno or 0, caller.f_lasti))
            caller = caller.f_back
        self.frame = frame
        below = _steps_to_cause(self.exception, self.test)
        # A caller that first caught the exception is in its traceback too, at the true place.
        places = {step.frame: index for index, step in enumerate(below)}
        again = [index for index, step in enumerate(callers) if step.frame in places]
        if again:
            callers, below = callers[again[-1] + 1 :], below[places[callers[again[-1]].frame] :]
        self.steps = from_first_user_step([*reversed(callers), *below])

    def top(self) -> Step | None:
        """The innermost frame of the user's own code."""
        return next((step for step in reversed(self.steps) if sources.is_user(step.path)), None)


def _steps_to_cause(exception: BaseException, test: Test) -> list[Step]:
    """Its own, and on into a group's member or the cause of a library's report, if the user raised that."""
    steps = steps_of(exception.__traceback__)
    inner = [leaf for leaf in leaves_of(exception) if leaf is not exception and not test.has_seen(leaf)]
    earlier = exception.__cause__ if exception.__suppress_context__ else exception.__context__
    if earlier is not None and not _has_user_step(steps):
        inner += leaves_of(earlier)
    below = next(filter(_has_user_step, (steps_of(each.__traceback__) for each in inner)), [])
    # A group that the user's own code has raised failed on that line.
    if not below or (steps and sources.is_user(steps[-1].path) and _is_raise(steps[-1])):
        return steps
    frames = {step.frame for step in below}
    return [*takewhile(lambda step: step.frame not in frames, steps), *below]


def _has_user_step(steps: list[Step]) -> bool:
    return any(sources.is_user(step.path) for step in steps)


def _is_raise(step: Step) -> bool:
    return isinstance(statement_at(step.path, step.line), ast.Raise)
