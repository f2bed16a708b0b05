"""The time that recordings have taken. A test's time limit must not count it."""

from __future__ import annotations

#: Other modules only read it.
seconds = 0.0


def add(more: float) -> float:
    """Returns the new sum."""
    global seconds
    seconds += more
    return seconds
