"""flaky."""

from __future__ import annotations

from typing import Any

from _assertpoint.libraries.facts import (
    Library,
)


def _is_last(item: Any, attempt: int) -> bool:
    most, done, needed, passed = (
        getattr(item, f"_flaky_{name}", None) or 0
        for name in ("max_runs", "current_runs", "min_passes", "current_passes")
    )
    return not most or needed - passed > most - done - 1


LIBRARY = Library(lets_failure_stand={"flaky": _is_last})
