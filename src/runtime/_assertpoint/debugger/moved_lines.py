"""Lets breakpoints, which are set on the saved text, stop in frames that run code from before an edit."""

from __future__ import annotations

from sys import _getframe
from types import CodeType
from typing import Any

from _assertpoint.base.inspecting.variables import local_variables
from _assertpoint.base.source import versions
from _assertpoint.debugger import loading


class _ByFile(dict[str, Any]):
    def get(self, path: str, default: Any = None) -> Any:
        by_line, code = super().get(path, default), _code_in_question(local_variables(_getframe(1)))
        if not by_line or code is None or not versions.earlier_version_of(code):
            return by_line
        now = {line: versions.line_now(code, line) for _, _, line in code.co_lines() if line}
        return {line: by_line[now[line]] for line in now if now[line] in by_line}


def _code_in_question(asker: Any) -> CodeType | None:
    """Finds the code in the variables of debugpy's caller, which looks breakpoints up by file alone."""
    code = asker.get("code") or getattr(asker.get("frame"), "f_code", None)
    return code if type(code) is CodeType else None


def follow_edit() -> None:
    if debugger := loading.debugger():
        debugger.breakpoints = _ByFile(debugger.breakpoints)
        if any(debugger.breakpoints.values()):
            debugger.on_breakpoints_changed()
