"""Our id in `sys.monitoring`. There are few, so listeners to different events share it."""

from __future__ import annotations

import sys
from functools import cache

from _assertpoint.base.hints import Any

#: None before Python 3.12.
monitoring: Any = getattr(sys, "monitoring", None)
# The first three, and the last, are for debuggers, coverage, profilers and optimizers.
_TOOLS = (4, 3)


@cache
def tool() -> int | None:
    """None if there is none to be had."""
    found = monitoring and next((each for each in _TOOLS if monitoring.get_tool(each) is None), None)
    if found:
        monitoring.use_tool_id(found, "Assertpoint")
    return found or None
