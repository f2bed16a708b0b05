"""Finds the modules of this process whose files have changed."""

from __future__ import annotations

from contextlib import suppress

from _assertpoint import protocol
from _assertpoint.base.source import sources, versions
from _assertpoint.base.unmocked import pristine
from _assertpoint.edits import codes

_os, _clock = pristine.modules["os"], pristine.modules["time"]
#: A file that was written this recently could be written again within the same tick of its clock.
_FRESH = 0.1

#: By path: the time and size at which the file was as it runs.
_unchanged: dict[str, tuple[int, int]] = {}


class Saved:
    def __init__(self, sent: list[protocol.SavedFile]) -> None:
        """What the editor has `sent` counts, whatever is on this disk."""
        #: By path.
        self.sources: dict[str, bytes] = {}
        self.refused: list[protocol.Refusal] = []
        #: The paths of the sent files that differ on this disk.
        self.old_copies: list[str] = []
        for path in list(versions.loaded):
            if sources.is_in_project(path):
                self._read(path)
        for each in sent:
            self._take(each["path"], each["content"].encode("latin-1"))
        for path in _edited_libraries():
            self._refuse(path, "This file is a library's, whose edits are not followed.")

    def _refuse(self, path: str, reason: str) -> None:
        self.refused.append({"path": path, "line": 1, "reason": reason})

    def _read(self, path: str) -> None:
        running = versions.source_of(path)
        try:
            status = _os.stat(path)
            stamp = (status.st_mtime_ns, status.st_size)
            source = running if _unchanged.get(path) == stamp else pristine.read_bytes(path)
        except OSError:
            self._refuse(path, "The file was deleted or renamed.")
            return
        if source != running:
            self.sources[path] = source
        elif status.st_mtime < _clock.time() - _FRESH:
            _unchanged[path] = stamp

    def _take(self, path: str, source: bytes) -> None:
        copy = None
        with suppress(OSError):
            copy = pristine.read_bytes(path)
        if copy != source:
            self.old_copies.append(path)
        self.sources.pop(path, None)
        # A module whose import has failed is read again.
        if copy != source and path.endswith(".py") and path not in codes.modules():
            self._refuse(path, "It is not imported yet, and the other side's copy is still the old one.")
        elif path in versions.loaded and source != versions.source_of(path):
            self.sources[path] = source


def _edited_libraries() -> list[str]:
    edited, now = [], _clock.time()
    for path, space in codes.modules().items():
        if path in versions.loaded or not sources.is_library(path):
            continue
        written = _written(path)
        # Newer bytecode shows that the import came after the change.
        if versions.since < written <= now and written > _written(space.get("__cached__")):
            edited.append(path)
    return [path for path in edited if not sources.is_ours(path) and sources.is_in_project(path)]


def _written(path: object) -> float:
    try:
        return float(_os.stat(path).st_mtime) if type(path) is str else 0
    except OSError:
        return 0
