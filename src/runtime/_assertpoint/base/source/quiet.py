"""Silences warnings that are of our own making."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from _assertpoint.base.source import warning_filters


@contextmanager
def ignoring(*categories: type[Warning], module: str) -> Iterator[None]:
    """Not `catch_warnings`: used by two threads at once, it would leave its filter in place for the test."""
    pattern = re.compile(re.escape(module) + r"(\.py)?\Z")
    ours = [("ignore", None, kind, pattern, 0) for kind in categories]
    filters = warning_filters.of_this_thread()
    filters[:0] = ours
    try:
        yield
    finally:
        for each in ours:
            with suppress(ValueError):
                filters.remove(each)
