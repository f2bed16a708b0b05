"""pytest-rerunfailures."""

from __future__ import annotations

import sys
from typing import Any

from _assertpoint.libraries.facts import Library


def _may_rerun(item: Any) -> bool:
    plugin = sys.modules.get("pytest_rerunfailures")
    attempt = getattr(item, "execution_count", None)
    return bool(plugin and attempt and attempt <= (plugin.get_reruns_count(item) or 0))


LIBRARY = Library(may_rerun=_may_rerun)
