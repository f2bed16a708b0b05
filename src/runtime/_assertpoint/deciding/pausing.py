"""Answers "should this pause?" as far as only Python can: conditions need the frames of the exception.

`runner/failures/pauseRules.ts` answers the rest, since only the adapter sees every process.
"""

from __future__ import annotations

import ast

from _assertpoint import protocol
from _assertpoint.base import settings
from _assertpoint.base.source import sources
from _assertpoint.base.source.syntax import spans
from _assertpoint.deciding.conditions import Conditions
from _assertpoint.describing.capturing import CapturedException
from _assertpoint.describing.statements import is_assertion, statement_at


def should_pause(
    captured: CapturedException, role: protocol.Role, conditions: Conditions
) -> protocol.PolicyResult:
    """An outcome rule comes first, then a `failed()` breakpoint, then the exception filter."""
    if role == "evidence":
        return {"pause": False}
    policy, is_failure = settings.policy, captured.kind != "caught"
    for rule in policy["rules"] if is_failure else ():
        if conditions.holds(rule["when"], on_error=False):
            return {"pause": False, "rule": rule}
    breakpoints = _breakpoints_at(captured, policy["breakpoints"]) if is_failure else []
    for each in breakpoints:
        if not conditions.holds(each["condition"], on_error=True):
            continue
        if message := each.get("logMessage"):
            return {"pause": False, "breakpoint": each["id"], "log": conditions.interpolate(message)}
        return {"pause": True, "breakpoint": each["id"]}
    condition = policy["filters"].get(captured.kind)
    if breakpoints or condition is None:
        return {"pause": False}
    return {"pause": not condition or conditions.holds(condition, on_error=True)}


def _breakpoints_at(
    captured: CapturedException, breakpoints: list[protocol.FailedBreakpoint]
) -> list[protocol.FailedBreakpoint]:
    """The breakpoints on the innermost statement of the stack that has any."""
    for entry in reversed(captured.entries if breakpoints else []):
        path = sources.canonical(entry.path)
        in_file = [each for each in breakpoints if sources.canonical(each["path"]) == path]
        failing = statement_at(entry.path, entry.line) if in_file else None
        if found := [each for each in in_file if failing and _is_on(failing, entry.path, each["line"])]:
            return found
    return []


def _is_on(failing: ast.stmt, path: str, line: int) -> bool:
    own = statement_at(path, line)
    if own is failing:
        return True
    # A breakpoint in the body of a `raises` block counts for the block, unless it is on an assertion.
    is_block = isinstance(failing, (ast.With, ast.AsyncWith))
    return is_block and spans(failing, line) and own is not None and not is_assertion(own)
