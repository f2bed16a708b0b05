"""Keeps debugpy out of code that has no frame.

From Python 3.13 on, Cython's `linetrace` and `profile` send events to `sys.monitoring`. debugpy takes the
caller's frame for theirs, and raises an AssertionError in the module (debugpy#1907).
"""

from __future__ import annotations

import sys
from types import CodeType, FrameType
from typing import Any

from _assertpoint.debugger import loading

_HAS_SUCH_EVENTS = sys.version_info >= (3, 13)
_getframe = sys._getframe


def pass_over() -> None:
    if not _HAS_SUCH_EVENTS:
        return
    monitoring = loading.module("_pydevd_sys_monitoring._pydevd_sys_monitoring")
    look_up, skipped = monitoring._get_func_code_info, monitoring.FuncCodeInfo()
    skipped.always_skip_code = skipped.always_filtered_out = True

    def info_of(code: CodeType, frame_or_depth: FrameType | int) -> Any:
        frame = _getframe(frame_or_depth + 1) if isinstance(frame_or_depth, int) else frame_or_depth
        return look_up(code, frame) if frame.f_code is code else skipped

    monitoring._get_func_code_info = info_of
