"""Follows a loader from file to file, and reports each one that cannot be loaded."""

from __future__ import annotations

import os
import sys
import traceback
import unittest
from collections.abc import Callable
from types import FrameType, ModuleType
from typing import Any

from _assertpoint import protocol
from _assertpoint.base import settings
from _assertpoint.base.inspecting.frames import is_our_frame
from _assertpoint.base.source import sources
from _assertpoint.base.tracking import session
from _assertpoint.base.tracking.tests import Test
from _assertpoint.deciding.failures import post_mortem
from _assertpoint.describing.values import OPERAND_LIMIT, cut, text_of
from _assertpoint.frameworks.shared import lifecycle
from _assertpoint.libraries import known
from _assertpoint.libraries.facts import outside_test_case
from _assertpoint.recording import control as recording

known.boundaries[__name__, "attempt"] = outside_test_case


class Import(Test):
    def __init__(self, name: str, path: str, *, is_wanted: bool) -> None:
        super().__init__(name, "import")
        self.name = name
        self.path = os.path.join(path, "__init__.py") if os.path.isdir(path) else path
        self.place = (self.path, 1, "<module>")
        #: A file that is only searched for a missing test neither pauses nor fails the run.
        self.is_wanted = is_wanted
        self.has_failed = False

    def expects(self, exception: BaseException | None) -> bool:
        return not self.is_wanted

    def attempt(self, load: Callable[[Import], Any]) -> Any:
        """Returns the result of `load`, or None if `load` raises."""
        outer = session.test
        session.switch_to(self)
        recording.begin(self)
        try:
            return load(self)
        except KeyboardInterrupt:
            raise
        except BaseException as exception:
            self.fail(exception)
            return None
        finally:
            session.switch_to(outer)

    def fail(self, exception: BaseException) -> None:
        self.has_failed = True
        if not self.is_wanted:
            return
        if not settings.options["discover"]:
            post_mortem(exception, self)
        lifecycle.report_uncollected(self, self.path, _report(exception), exception)

    def module(self) -> ModuleType:
        # The user's own package is more likely application code than test code.
        if os.path.basename(self.path) != "__init__.py" or not sources.is_user(self.path):
            sources.add_test_file(self.path)
        __import__(self.name)
        module = sys.modules[self.name]
        found = getattr(module, "__file__", None) or self.path
        if sources.canonical(found) != sources.canonical(self.path):
            raise ImportError(
                f'The name "{self.name}" already refers to {found}, so {self.path} cannot be imported. '
                "Rename one of them, or give their folders an __init__.py."
            )
        return module


def explain(exception: BaseException) -> str:
    entry = exception.__traceback__
    while entry and _is_runner_frame(entry.tb_frame):
        entry = entry.tb_next
    return cut("".join(traceback.format_exception(type(exception), exception, entry)), OPERAND_LIMIT)


def _report(exception: BaseException) -> protocol.Report:
    if isinstance(exception, unittest.SkipTest):
        return {"outcome": "skipped", "duration": 0, "reason": text_of(exception, str)}
    return {"outcome": "errored", "duration": 0, "text": explain(exception)}


def _is_runner_frame(frame: FrameType) -> bool:
    return "__unittest" in frame.f_globals or is_our_frame(frame)
