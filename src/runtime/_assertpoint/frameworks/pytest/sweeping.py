"""pytest 8.4 to 9.0 search the whole heap for garbage five times at their end, although most find none."""

from __future__ import annotations

import gc

import _pytest.unraisableexception

from _assertpoint.base.patching import Original, around

_get_stats = gc.get_stats


def install() -> None:
    if hasattr(_pytest.unraisableexception, "gc_collect_harder"):
        around(_pytest.unraisableexception, "gc_collect_harder", _collect_while_fruitful)


def _collect_while_fruitful(original: Original, iterations: int | None = None) -> None:
    if iterations is None:
        # pytest 8.4.0 takes no count.
        original()
        return
    for done in range(iterations):
        before = _get_stats()[-1]["collected"]
        original(1)
        # What a finalizer has brought back to life in the first round is not counted there.
        if done and _get_stats()[-1]["collected"] == before:
            return
