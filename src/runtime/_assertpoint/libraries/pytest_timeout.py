"""pytest-timeout."""

from __future__ import annotations

import threading
from typing import Any

from _assertpoint.base import settings
from _assertpoint.base.patching.wrapping import Original, around
from _assertpoint.base.tracking import overhead, session
from _assertpoint.base.unmocked import pristine
from _assertpoint.libraries.facts import Library

#: Less than this is not worth another timer.
_LEAST_SECONDS = 0.002


class _Postponement:
    """A time-out comes later by the time that the recording has taken since the test began."""

    def __init__(self) -> None:
        self._granted = 0.0
        self._test: str | None = None

    def begin(self, original: Original, item: Any, *args: Any, **options: Any) -> Any:
        if item.nodeid != self._test:
            self._test, self._granted = item.nodeid, overhead.seconds
        return original(item, *args, **options)

    def take(self) -> float:
        owed, self._granted = overhead.seconds - self._granted, overhead.seconds
        return owed if owed >= _LEAST_SECONDS else 0


def _adapt(timeout: Any, _: object) -> None:
    """Also replaces pytest-timeout's check for a debugger.

    Its own check misses a pause without tracing, and treats any loaded debugpy as a pause.
    """
    postponement = _Postponement()

    def on_signal(original: Original, *args: Any) -> None:
        if owed := postponement.take():
            signals = pristine.modules["_signal"]
            signals.setitimer(signals.ITIMER_REAL, owed)
        elif not session.was_stopped:
            original(*args)

    def on_timer(original: Original, *args: Any) -> None:
        timer = threading.current_thread()
        while isinstance(timer, threading.Timer) and (owed := postponement.take()):
            if timer.finished.wait(owed):
                return
        if not session.was_stopped:
            original(*args)

    if settings.options["debug"]:
        timeout.is_debugging = lambda *args: False
    around(timeout, "timeout_sigalrm", on_signal)
    around(timeout, "timeout_timer", on_timer)
    around(timeout, "_get_item_settings", postponement.begin)


LIBRARY = Library(adaptations={"pytest_timeout": _adapt})
