"""Keeps debugpy from stopping in a guard's handler.

The handler needs a line number, since tracebacks must have one. To a tracer it therefore looks as if the
statement began again, which would repeat a step, a breakpoint or a log message.
"""

from __future__ import annotations

import dis
import sys
from functools import lru_cache
from types import CodeType, FrameType
from typing import Any

from _assertpoint.base.patching.planting import Planted
from _assertpoint.debugger import loading

_exc_info = sys.exc_info


@lru_cache(maxsize=256)
def _handler_offsets(code: CodeType) -> frozenset[int]:
    instructions = [each for each in dis.get_instructions(code) if each.opname != "EXTENDED_ARG"]
    offsets: set[int] = set()
    for index, instruction in enumerate(instructions):
        if isinstance(instruction.argval, Planted) and instructions[index + 1].argval not in (
            "note",
            "block",
        ):
            offsets.update(range(instructions[index - 1].offset, instruction.offset + 1))
    return frozenset(offsets)


def _is_in_handler(frame: FrameType) -> bool:
    return _exc_info()[1] is not None and frame.f_lasti in _handler_offsets(frame.f_code)


def hide() -> None:
    if sys.version_info >= (3, 12):
        monitoring = loading.module("_pydevd_sys_monitoring._pydevd_sys_monitoring")
        on_line = monitoring._internal_line_event

        def line_event(info: Any, frame: FrameType, line: int) -> Any:
            # On Python 3.12 a loop's jump can have no line. Pause then stops at the line that follows.
            is_hidden = not frame.f_lineno or _is_in_handler(frame)
            return None if is_hidden else on_line(info, frame, line)

        monitoring._internal_line_event = line_event
    else:
        tracer = loading.module("_pydevd_bundle.pydevd_frame").PyDBFrame
        on_event = tracer.trace_dispatch

        def dispatch(self: Any, frame: FrameType, event: str, argument: Any) -> Any:
            if event == "line" and _is_in_handler(frame):
                return frame.f_trace
            return on_event(self, frame, event, argument)

        tracer.trace_dispatch = dispatch
