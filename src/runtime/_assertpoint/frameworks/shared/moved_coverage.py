"""Renumbers measured lines to fit the saved files, so that the next Python's measurement can be added."""

from __future__ import annotations

from typing import Any

from _assertpoint.base.source import sources, versions
from _assertpoint.base.unmocked import isolation, pristine


def follow_saved_files(data: Any) -> None:
    """`data` is coverage.py's `CoverageData`. A line that was edited counts as not run."""
    # It can forget a file from coverage.py 7.2 on.
    if not versions.loaded or not hasattr(data, "purge_files"):
        return
    measured = {sources.canonical(path): path for path in data.measured_files()}
    for path, file in list(versions.loaded.items()):
        name = measured.get(sources.canonical(path))
        if name and (moves := _moves(path, file.current.source)) is not None:
            _renumber(data, name, moves)


def _moves(path: str, running: bytes) -> dict[int, int] | None:
    """Where each line that was kept is now. None if the file is as it runs."""
    try:
        saved = pristine.read_bytes(path)
    except OSError:
        return {}
    if saved == running:
        return None
    matcher = isolation.standard("difflib").SequenceMatcher(None, running.splitlines(), saved.splitlines())
    return {
        old + offset: new + offset
        for old, new, length in matcher.get_matching_blocks()
        for offset in range(1, length + 1)
    }


def _renumber(data: Any, name: str, moves: dict[int, int]) -> None:
    arcs, lines = data.arcs(name) or (), data.lines(name) or ()
    data.purge_files([name])
    if not data.has_arcs():
        data.add_lines({name: {moves[line] for line in lines if line in moves}})
        return
    # A negative number stands for the entry or the exit of the code that begins on that line.
    signed = {-1: -1, **{-old: -new for old, new in moves.items()}, **moves}
    # An arc to or from an edited line still shows that its other end has run.
    data.add_arcs({name: {(signed.get(start, -1), signed.get(end, -1)) for start, end in arcs}})
