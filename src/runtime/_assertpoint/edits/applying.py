"""Applies the saved edits of all files, or none. The adapter has every process prepare before any commits."""

from __future__ import annotations

from _thread import get_ident
from collections.abc import Sequence
from contextlib import nullcontext
from sys import _current_frames
from types import FrameType

from _assertpoint import protocol
from _assertpoint.base.inspecting.frames import frames_from
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.source import sources, versions
from _assertpoint.base.unmocked import collector, pristine
from _assertpoint.base.unmocked.unseen import busy
from _assertpoint.debugger import stops
from _assertpoint.edits import codes, frames
from _assertpoint.edits.plan import Plan
from _assertpoint.edits.refusal import RefusalError, UnreadableError

_os, _clock = pristine.modules["os"], pristine.modules["time"]
#: A file that was written this recently could be written again within the same tick of its clock.
_FRESH = 0.1

_plans: list[Plan] = []
#: By path: the time and size at which the file was as it runs.
_unchanged: dict[str, tuple[int, int]] = {}


def prepare(
    message: protocol.PrepareEditsMessage, subprocesses: Sequence[int] = ()
) -> protocol.PreparedEdits:
    """In the process that is `paused`, frames that run must not be left with other code than the file has.

    `subprocesses` are the ids of the Pythons that tests have started, which no edit reaches.
    """
    saved, refused = _read_saved()
    behind = _take_sent(message["sent"], saved)
    # Syntax trees are many objects, and no garbage.
    with collector.resting() if saved else nullcontext():
        prepared = _prepare(saved, refused, is_paused=message["paused"], is_restart=message["restart"])
    for pid in subprocesses if prepared["changed"] else ():
        prepared["notes"].append(f"The Python that the tests started as process {pid} keeps the old code.")
    if behind and prepared["changed"]:
        prepared["notes"].append(f"The other side's copy of {', '.join(behind)} is still the old one.")
    return prepared


def commit() -> None:
    versions.changed.clear()
    while _plans:
        _plans.pop().commit()


def catch_up(applied: dict[str, bytes]) -> None:
    """For a pool's worker, which the adapter may not know of."""
    saved = {
        path: source
        for path, source in applied.items()
        if path in versions.loaded and versions.source_of(path) != source
    }
    if not saved:
        return
    for each in _prepare(saved, [], is_paused=False, is_restart=False)["refused"]:
        text = f"A worker goes on with the old code. {each['path']}:{each['line']}: {each['reason']}"
        channel.send({"type": "notice", "message": text})
    commit()


def moved_frames() -> list[protocol.MovedFrame]:
    frames = (each for top in _current_frames().values() for each in frames_from(top))
    places = ((each.f_code, each.f_lineno or 0) for each in frames)
    return [
        {"path": code.co_filename, "name": code.co_name, "line": line, "now": now}
        for code, line in places
        if (now := versions.line_now(code, line)) != line
    ]


def _read_saved() -> tuple[dict[str, bytes], list[protocol.Refusal]]:
    saved = {}
    refused: list[protocol.Refusal] = []
    for path, file in list(versions.loaded.items()):
        if not sources.is_in_project(path):
            continue
        try:
            status = _os.stat(path)
            stamp = (status.st_mtime_ns, status.st_size)
            source = file.current.source if _unchanged.get(path) == stamp else pristine.read_bytes(path)
        except OSError:
            refused.append({"path": path, "line": 1, "reason": "The file was deleted or renamed."})
            continue
        if source != file.current.source:
            saved[path] = source
        elif status.st_mtime < _clock.time() - _FRESH:
            _unchanged[path] = stamp
    return saved, refused


def _take_sent(sent: list[protocol.SavedFile], saved: dict[str, bytes]) -> list[str]:
    """What the editor has saved counts, whatever is on this disk. Returns the files that differ there."""
    behind = []
    for path, source in ((each["path"], each["content"].encode("latin-1")) for each in sent):
        running = versions.source_of(path)
        if saved.pop(path, running) != source:
            behind.append(_os.path.basename(path))
        if path in versions.loaded and source != running:
            saved[path] = source
    return behind


def _prepare(
    saved: dict[str, bytes], refused: list[protocol.Refusal], *, is_paused: bool, is_restart: bool
) -> protocol.PreparedEdits:
    _plans.clear()
    users = codes.users_of(set(saved)) if saved else {}
    stack = _frames_that_go_on()
    # New imports and defaults run the user's code, on a thread that cannot pause.
    was_busy = get_ident() in busy
    busy.add(get_ident())
    try:
        for path in {*saved, *(frame.f_code.co_filename for frame in stack if frame is stops.failed_frame)}:
            own = [frame for frame in stack if frame.f_code.co_filename == path]
            try:
                plan = Plan(path, saved[path], users[path]) if path in saved else None
                _check(path, plan, own, is_strict=is_paused and not is_restart, is_restart=is_restart)
            except RefusalError as refusal:
                refused.append({"path": path, "line": refusal.line, "reason": str(refusal)})
                if isinstance(refusal, UnreadableError):
                    refused[-1]["isSyntaxError"] = True
    finally:
        if not was_busy:
            busy.discard(get_ident())
    if refused:
        _plans.clear()
    notes = [note for plan in _plans for note in plan.notes]
    return {
        "changed": [{"path": plan.path} for plan in _plans],
        "refused": refused,
        "isKnownSafe": not _plans,
        "notes": notes,
    }


def _check(path: str, plan: Plan | None, own: list[FrameType], *, is_strict: bool, is_restart: bool) -> None:
    if path not in versions.loaded:
        return
    for frame in own if is_strict else ():
        if plan or frame is stops.failed_frame:
            frames.check(
                frame,
                plan.version if plan else versions.loaded[path].current,
                has_failed=frame is stops.failed_frame,
            )
    if plan:
        modules = [frame for frame in own if frame.f_code.co_name == "<module>"]
        lines = (
            versions.line_now(each.f_code, each.f_lineno) for each in modules if each is stops.failed_frame
        )
        plan.prepare(failing_line=next(lines, None), is_importing=bool(modules), is_restart=is_restart)
        _plans.append(plan)


def _frames_that_go_on() -> list[FrameType]:
    """Those below a frame that has failed only run their clean-ups."""
    failed = stops.failed_frame
    stacks = [list(frames_from(top)) for top in _current_frames().values()]
    cut = (
        stack[stack.index(failed) :] if failed is not None and failed in stack else stack for stack in stacks
    )
    return [frame for stack in cut for frame in stack]
