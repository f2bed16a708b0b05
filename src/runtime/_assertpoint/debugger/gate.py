"""Before Python 3.12, debugpy traces every function call. This skips functions without a breakpoint."""

from __future__ import annotations

from collections.abc import Callable
from types import CodeType, FrameType
from typing import Any

from _assertpoint.debugger import loading

Tracer = Callable[[FrameType, str, Any], Any]

_MOST_REMEMBERED = 100_000

# By id, because hashing a code object is slow. Storing the code object keeps its id from being reused.
_passed_over: dict[int, CodeType] = {}
_lines_only = [False]


def reset(*, lines_only: bool) -> None:
    _lines_only[0] = lines_only
    _passed_over.clear()


def _has_breakpoint(code: CodeType) -> bool:
    path = loading.module("pydevd_file_utils").canonical_normalized_path(code.co_filename)
    lines = loading.debugger().breakpoints.get(path)
    return bool(lines) and (
        code.co_firstlineno in lines or any(line in lines for _, _, line in code.co_lines())
    )


def gated(tracer: Tracer) -> Tracer:
    passed_over = _passed_over

    def gate(frame: FrameType, event: str, argument: Any) -> Any:
        if id(frame.f_code) in passed_over:
            return None
        if not _lines_only[0] or _has_breakpoint(frame.f_code):
            return tracer(frame, event, argument)
        if len(passed_over) > _MOST_REMEMBERED:
            passed_over.clear()
        passed_over[id(frame.f_code)] = frame.f_code
        return None

    return gate
