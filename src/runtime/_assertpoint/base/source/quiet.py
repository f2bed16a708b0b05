"""Silences warnings that the runtime itself causes."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from _assertpoint.base.source import warning_filters


@contextmanager
def ignoring(*categories: type[Warning], module: str) -> Iterator[None]:
    """Avoids `catch_warnings`, which can leave its filter in place when two threads use it at once."""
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
