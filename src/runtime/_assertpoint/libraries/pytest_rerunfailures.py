"""pytest-rerunfailures."""

from __future__ import annotations

import sys
from typing import Any

from _assertpoint.libraries.facts import (
    Library,
)


def _is_last(item: Any, attempt: int) -> bool:
    return attempt > (sys.modules["pytest_rerunfailures"].get_reruns_count(item) or 0)


LIBRARY = Library(lets_failure_stand={"pytest_rerunfailures": _is_last})
