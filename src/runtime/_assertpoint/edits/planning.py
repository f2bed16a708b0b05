"""Plans the edits of all files together: one may need a name that another adds."""

from __future__ import annotations

from _thread import get_ident
from collections.abc import Iterator
from contextlib import contextmanager
from sys import _current_frames
from types import CodeType, FrameType
from typing import Any

from _assertpoint import protocol
from _assertpoint.base.inspecting.frames import frames_from
from _assertpoint.base.source import versions
from _assertpoint.base.unmocked import pristine
from _assertpoint.base.unmocked.unseen import busy
from _assertpoint.debugger import stops
from _assertpoint.edits import caches, codes, frames
from _assertpoint.edits.looks import Looks
from _assertpoint.edits.plan import Plan
from _assertpoint.edits.refusal import RefusalError, UnreadableError


class Planning:
    """It has no plans if anything is refused. It keeps no frame, and of the heap only what is to change."""

    def __init__(
        self, saved: dict[str, bytes], refused: list[protocol.Refusal], *, is_paused: bool, is_restart: bool
    ) -> None:
        self._saved, self.refused, self._is_restart = saved, refused, is_restart
        self._goes_on = is_paused and not is_restart
        self.plans: list[Plan] = []
        self.notes: list[str] = []
        self.doubts: list[str] = []
        self._looks = Looks()
        self._clearing: caches.Clearing | None = None
        # New imports and defaults run the user's code, on a thread that cannot pause.
        was_busy = get_ident() in busy
        busy.add(get_ident())
        try:
            self._plan()
        finally:
            if not was_busy:
                busy.discard(get_ident())

    def commit(self) -> None:
        for plan in self.plans:
            plan.commit()
        if self._clearing:
            self._clearing.commit()

    def _plan(self) -> None:
        heap = codes.Heap(self._saved) if self._saved else None
        stack = _frames_that_go_on()
        failed = (frame.f_code.co_filename for frame in stack if frame is stops.failed_frame)
        for path in sorted({*self._saved, *failed}.intersection(versions.loaded)):
            with self._refusing(path):
                plan = (
                    Plan(path, self._saved[path], heap.users[path]) if heap and path in self._saved else None
                )
                self._compare(path, plan, stack)
        for plan in () if self.refused else self.plans:
            self._add(plan)
        for plan in () if self.refused else self.plans:
            with self._refusing(plan.path):
                plan.swap(self._saved)
        if self.refused:
            self.plans.clear()
        if heap and any(plan.changes_meaning for plan in self.plans):
            self._clearing = caches.Clearing(heap, self._is_changed, is_restart=self._is_restart)
            self.doubts += (*self._clearing.doubts, *self._running_elsewhere())
        for plan in self.plans:
            self.notes += plan.notes
            self.doubts += plan.doubts

    @contextmanager
    def _refusing(self, path: str) -> Iterator[None]:
        try:
            yield
        except RefusalError as refusal:
            self.refused.append({"path": path, "line": refusal.line, "reason": str(refusal)})
            if isinstance(refusal, UnreadableError):
                self.refused[-1]["isSyntaxError"] = True

    def _compare(self, path: str, plan: Plan | None, stack: list[FrameType]) -> None:
        own = [frame for frame in stack if frame.f_code.co_filename == path]
        version = plan.version if plan else versions.loaded[path].current
        for frame in own if self._goes_on else ():
            if plan or frame is stops.failed_frame:
                frames.check(frame, version, has_failed=frame is stops.failed_frame)
        if plan is None:
            return
        modules = [frame for frame in own if frame.f_code.co_name == "<module>"]
        failed = (each for each in modules if each is stops.failed_frame)
        plan.compare(
            [frame.f_code for frame in stack if self._goes_on],
            failing_line=next((versions.line_now(each.f_code, each.f_lineno) for each in failed), None),
            is_importing=bool(modules),
            is_restart=self._is_restart,
        )
        self.plans.append(plan)

    def _add(self, plan: Plan) -> None:
        with self._refusing(plan.path):
            plan.add(self._looks, self._foresee)

    def _foresee(self, names: dict[str, Any]) -> dict[str, Any]:
        for plan in self.plans:
            if plan.path == names.get("__file__"):
                self._add(plan)
                return plan.spaces[id(names)].coming if id(names) in plan.spaces else names
        return names

    def _is_changed(self, code: CodeType) -> bool:
        return any(plan.is_changed(code) for plan in self.plans)

    def _running_elsewhere(self) -> list[str]:
        """A restart ends only the frames of the main thread, and of the one that has failed."""
        tops = (top for thread, top in _current_frames().items() if thread != pristine.main_thread_id)
        stacks = (list(frames_from(top)) for top in tops)
        running = (frame.f_code for stack in stacks if stops.failed_frame not in stack for frame in stack)
        return [
            f"A thread is still in `{code.co_name}`, with the old code."
            for code in running
            if self._is_changed(code)
        ]


def _frames_that_go_on() -> list[FrameType]:
    """Those below a frame that has failed only run their clean-ups."""
    failed = stops.failed_frame
    stacks = [list(frames_from(top)) for top in _current_frames().values()]
    cut = (
        stack[stack.index(failed) :] if failed is not None and failed in stack else stack for stack in stacks
    )
    return [frame for stack in cut for frame in stack]
