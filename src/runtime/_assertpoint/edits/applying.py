"""Applies the saved edits of all files, or none. The adapter has every process prepare before any commits."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import nullcontext
from sys import _current_frames

from _assertpoint import protocol
from _assertpoint.base.inspecting.frames import frames_from
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.source import versions
from _assertpoint.base.tracking import lasting
from _assertpoint.base.unmocked import collector, pristine
from _assertpoint.edits.planning import Planning
from _assertpoint.edits.saved import Saved

_basename = pristine.modules["os.path"].basename

_prepared: list[Planning] = []


def prepare(
    message: protocol.PrepareEditsMessage, subprocesses: Sequence[int] = (), *, has_workers: bool = False
) -> protocol.PreparedEdits:
    """In the process that is `paused`, frames that run must not be left with other code than the file has.

    `subprocesses` are the ids of the Pythons that tests have started, which no edit reaches.
    """
    saved = Saved(message["sent"])
    # Syntax trees are many objects, and no garbage.
    with collector.resting() if saved.sources else nullcontext():
        planning = Planning(
            saved.sources, saved.refused, is_paused=message["paused"], is_restart=message["restart"]
        )
    _prepared[:] = [planning]
    notes, doubts = [*planning.notes, *planning.doubts], list(planning.doubts)
    if any(plan.changes_meaning and not lasting.is_watched(plan.path) for plan in planning.plans):
        doubts.append("What the old code has made is not known without the sys.monitoring of Python 3.12.")
    # These may have loaded files that this process has not.
    if subprocesses or has_workers or lasting.has_used_processes:
        doubts.append("The old code may have run in another process that the tests have started.")
    if planning.plans:
        notes += (
            f"The Python that the tests started as process {pid} keeps the old code." for pid in subprocesses
        )
        if saved.old_copies:
            names = ", ".join(map(_basename, saved.old_copies))
            notes.append(f"The other side's copy of {names} is still the old one.")
    return {
        "changed": [{"path": plan.path} for plan in planning.plans],
        "refused": planning.refused,
        "isKnownSafe": not doubts and not planning.refused,
        "doubts": list(dict.fromkeys(doubts)),
        "oldCopies": [{"path": path} for path in saved.old_copies],
        "notes": list(dict.fromkeys(notes)),
    }


def commit() -> None:
    versions.changed.clear()
    while _prepared:
        _prepared.pop().commit()


def catch_up(applied: dict[str, bytes]) -> None:
    """For a pool's worker, which the adapter may not know of."""
    saved = {
        path: source
        for path, source in applied.items()
        if path in versions.loaded and versions.source_of(path) != source
    }
    if not saved:
        return
    _prepared[:] = [Planning(saved, [], is_paused=False, is_restart=False)]
    for each in _prepared[0].refused:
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
