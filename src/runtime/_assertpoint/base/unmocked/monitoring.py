"""Our tool id in `sys.monitoring`. There are few ids, so listeners to different events share ours."""

from __future__ import annotations

import sys
from functools import cache

from _assertpoint.base.hints import Any

#: None before Python 3.12.
monitoring: Any = getattr(sys, "monitoring", None)
# Ids 0, 1, 2 and 5 are reserved for debuggers, coverage, profilers and optimizers.
_TOOLS = (4, 3)


@cache
def tool() -> int | None:
    """Returns None if no id is free, or before Python 3.12."""
    found = monitoring and next((each for each in _TOOLS if monitoring.get_tool(each) is None), None)
    if found:
        monitoring.use_tool_id(found, "Assertpoint")
    return found or None
