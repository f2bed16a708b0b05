"""Checks the frames of a paused process against an edit."""

from __future__ import annotations

import ast
from types import CodeType, FrameType
from typing import NamedTuple

from _assertpoint.base.source import versions
from _assertpoint.base.source.syntax import SCOPES, innermost_at, walk
from _assertpoint.base.source.versions import Version
from _assertpoint.edits import running
from _assertpoint.edits.refusal import RefusalError
from _assertpoint.edits.trees import Tree


def check(frame: FrameType, new: Version, *, has_failed: bool) -> None:
    """Raises unless the frame can go on as the new source says. A failed statement may differ."""
    code = frame.f_code
    file = versions.loaded[code.co_filename]
    own = versions.earlier_version_of(code) or file.current
    if code not in own.keys:
        return
    found = _compare(frame, own, new)
    # What an earlier edit changed behind this frame's back has been accepted then.
    accepted = _compare(frame, own, file.current) if own is not file.current else None
    if not has_failed and accepted is not None and _texts(accepted) == _texts(found):
        return
    name = "The module" if code.co_name == "<module>" else f"`{code.co_name}`"
    if found.changes is None:
        raise RefusalError(found.line, f"{name} is running, and statements were added to it or removed.")
    failing = innermost_at(found.old, frame.f_lineno) if has_failed else None
    known = {id(each.old) for each in (accepted.changes if accepted else None) or ()}
    for change in found.changes:
        is_definition = isinstance(change.old, SCOPES) and isinstance(change.new, SCOPES)
        if running.is_behind(change, frame.f_lineno) and (is_definition or id(change.old) in known):
            continue
        if failing is None or not running.is_within(change.old, failing):
            raise RefusalError(
                change.new.lineno, f"{name} is running, and this is not the statement that failed."
            )
        running.check_repeatable(
            name, change, running.counterpart(failing, found.old, found.new, found.changes) or failing
        )
    # The lines that follow would look for a new variable among the globals.
    fresh = _variables(found.code) - _variables(code)
    if outer := set(found.code.co_freevars) - set(code.co_freevars):
        raise RefusalError(found.line, f"{name} is running, and has no variable `{min(outer)}`.")
    if failing and (needed := fresh.intersection(code.co_names) & _names_after(found.old, failing)):
        raise RefusalError(found.line, f"{name} is running, and has no variable `{min(needed)}`.")


def edited_statement(frame: FrameType) -> ast.stmt | None:
    """The saved form of the statement that the frame is on. None if that is the one that it runs."""
    own = versions.earlier_version_of(frame.f_code)
    if own is None:
        return None
    found = _compare(frame, own, versions.loaded[frame.f_code.co_filename].current)
    failing = innermost_at(found.old, frame.f_lineno)
    return failing and running.counterpart(failing, found.old, found.new, found.changes or [])


class _Found(NamedTuple):
    old: list[ast.stmt]
    new: list[ast.stmt]
    changes: list[running.Change] | None
    code: CodeType
    line: int


def _compare(frame: FrameType, own: Version, other: Version) -> _Found:
    code = frame.f_code
    after = next((each for each, key in other.keys.items() if key == own.keys[code]), None)
    if after is None:
        return _Found([], [], None, code, 1)
    old, new = running.body_of(Tree(own.source), code) or [], running.body_of(Tree(other.source), after) or []
    changes = running.changes_between(old, new, is_module=code.co_name == "<module>")
    return _Found(old, new, changes, after, after.co_firstlineno)


def _texts(found: _Found) -> list[str]:
    return [ast.dump(each) for each in found.new]


def _variables(code: CodeType) -> set[str]:
    return {*code.co_varnames, *code.co_cellvars, *code.co_freevars}


def _names_after(block: list[ast.stmt], statement: ast.stmt) -> set[str]:
    nodes = (node for each in block for node in walk(each) if isinstance(node, ast.Name))
    return {node.id for node in nodes if node.lineno > (statement.end_lineno or 0)}
