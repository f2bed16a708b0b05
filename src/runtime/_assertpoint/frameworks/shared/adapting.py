"""Applies what `libraries` knows to the libraries that this run uses."""

from __future__ import annotations

import sys
from functools import partial
from types import TracebackType

from _assertpoint.base.hints import Any
from _assertpoint.base.inspecting.frames import hooked_frames
from _assertpoint.base.patching.wrapping import after_import
from _assertpoint.base.source import sources
from _assertpoint.base.tracking import work as works
from _assertpoint.deciding import failures
from _assertpoint.deciding.report import shielded
from _assertpoint.describing.capturing import CapturedException
from _assertpoint.libraries import known
from _assertpoint.libraries.facts import Adaptation
from _assertpoint.libraries.pytest import phase_frames


def adapt_libraries() -> None:
    """Call this once the runner has loaded its plugins."""
    for name, adapt in known.adaptations.items():
        after_import(name, partial(_adapt, adapt))


def _adapt(adapt: Adaptation, module: Any) -> None:
    adapt(module, lambda message: shielded(lambda: _fail_softly(message)))


def _fail_softly(message: str) -> None:
    test = works.current().owner()
    frame = next((each for each in hooked_frames() if sources.is_user(each.f_code.co_filename)), None)
    runners = phase_frames(frame)
    if frame is None or len(runners) > 1 or test.has_seen(sys.exc_info()[1]):
        return
    exception = AssertionError(message).with_traceback(
        TracebackType(None, frame, frame.f_lasti, frame.f_lineno)
    )
    runner = runners[0] if runners else None
    if test.is_failed_by(exception, runner):
        captured = CapturedException(exception, "assertion")
        captured.happens_in(frame, runner)
        failures.fail(captured, by_context=False)
