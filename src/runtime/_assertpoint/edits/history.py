"""Judges an edited function by what its old code has done in this process."""

from __future__ import annotations

from collections.abc import Iterable
from types import CodeType

from _assertpoint.base.source import versions
from _assertpoint.base.source.versions import Key
from _assertpoint.base.tracking import lasting, session
from _assertpoint.base.unmocked import pristine
from _assertpoint.edits.refusal import RefusalError
from _assertpoint.edits.trees import Function

_basename = pristine.modules["os.path"].basename


def check(path: str, changed: dict[Key, Function], going_on: list[CodeType]) -> list[str]:
    """Returns the doubts. `going_on` is the code of the paused frames, unless a restart is to end them."""
    runs = {_owner_of(run.code): run for run in _runs_in(path)}
    unwatched = set(_owners(lasting.unwatched.values(), path))
    doubts = []
    for key, node in changed.items():
        if run := runs.get(key):
            reason = f"`{node.name}` ran {_when(run)}, and what it made then would stay."
            if not _is_paused_in(run, going_on):
                raise RefusalError(node.lineno, reason)
            doubts.append(reason)
        elif key in unwatched:
            doubts.append(f"`{node.name}` may have run in a hook or a fixture that many tests share.")
    return doubts


def ran_only_in_tests(code: CodeType) -> bool:
    """False if that is not known."""
    path = code.co_filename
    if not lasting.is_watched(path) or id(code) in lasting.runs or id(code) in lasting.unwatched:
        return False
    earlier = (*(run.code for run in _runs_in(path)), *lasting.unwatched.values())
    return not versions.loaded[path].earlier or _owner_of(code) not in _owners(earlier, path)


def key_of(code: CodeType) -> Key | None:
    """None unless an edit of its file has been planned."""
    version = versions.earlier_version_of(code) or versions.loaded[code.co_filename].current
    return version.keys.get(code)


def _owner_of(code: CodeType) -> Key | None:
    """A lambda or a comprehension is a part of the function around it."""
    key = key_of(code)
    while key and key[-1][0].startswith("<"):
        key = key[:-1]
    return key


def _owners(codes: Iterable[CodeType], path: str) -> list[Key | None]:
    return [_owner_of(code) for code in list(codes) if code.co_filename == path]


def _runs_in(path: str) -> list[lasting.Run]:
    return [run for run in list(lasting.runs.values()) if run.code.co_filename == path]


def _when(run: lasting.Run) -> str:
    if run.within is None:
        return "in a fixture that many tests share" if run.test_id else "before the first test"
    if run.within.co_name == "<module>":
        return f"on import of {_basename(run.within.co_filename)}"
    return "as a hook" if run.within is run.code else f"in `{run.within.co_name}`"


def _is_paused_in(run: lasting.Run, going_on: list[CodeType]) -> bool:
    """Retry may yet repeat that very call."""
    if run.within is not None:
        return any(code is run.within for code in going_on)
    return bool(going_on) and session.test.in_shared_fixture() and run.test_id == session.test.id
