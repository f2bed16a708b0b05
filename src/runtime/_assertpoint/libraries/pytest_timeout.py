"""pytest-timeout."""

from __future__ import annotations

from typing import Any

from _assertpoint.base import settings
from _assertpoint.base.patching.wrapping import Original, around
from _assertpoint.base.tracking import session
from _assertpoint.libraries.facts import Library


def _spare_stopped_tests(timeout: Any, _: object) -> None:
    """Replaces pytest-timeout's check for a debugger.

    Its own check misses a pause without tracing, and treats any loaded debugpy as a pause.
    """

    def fire(original: Original, *args: Any) -> None:
        if not session.was_stopped:
            original(*args)

    if settings.options["debug"]:
        timeout.is_debugging = lambda *args: False
        around(timeout, "timeout_sigalrm", fire)
        around(timeout, "timeout_timer", fire)


LIBRARY = Library(adaptations={"pytest_timeout": _spare_stopped_tests})
