"""Our own threads. Tests do not see them, and debugpy does not stop them."""

from __future__ import annotations

from _thread import get_ident, start_new_thread
from collections.abc import Callable

from _assertpoint.base.hints import Any
from _assertpoint.base.unmocked import pristine

#: Our threads that also run code from outside the runtime.
threads: set[int] = set()
#: The user's threads that are running runtime code. An exception there, as in a `__repr__`, fails no test.
busy: set[int] = set()


def start(function: Callable[..., object], *args: Any) -> None:
    """Starts a thread that is not in `threading.enumerate()` and never receives a test's signals."""
    signals = pristine.modules["_signal"]
    mask = hasattr(signals, "pthread_sigmask") and signals.pthread_sigmask
    before = mask and mask(signals.SIG_BLOCK, signals.valid_signals())
    try:
        start_new_thread(function, args)
    finally:
        if mask:
            mask(signals.SIG_SETMASK, before)


def start_untraced(function: Callable[..., object], *args: Any) -> None:
    def run() -> None:
        threads.add(get_ident())
        try:
            function(*args)
        finally:
            threads.discard(get_ident())

    start(run)
