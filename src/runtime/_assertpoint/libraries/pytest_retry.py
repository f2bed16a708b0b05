"""pytest-retry."""

from __future__ import annotations

import sys
from typing import Any

from _assertpoint.libraries.facts import (
    Library,
)


def _is_last(item: Any, attempt: int) -> bool:
    mark = item.get_closest_marker("flaky")
    if mark is None or mark.kwargs.get("condition") is False:
        return True
    retries = mark.kwargs.get("retries", sys.modules["pytest_retry.configs"].Defaults.RETRIES)
    return bool(attempt > max(retries, 1))


LIBRARY = Library(lets_failure_stand={"pytest_retry": _is_last})
