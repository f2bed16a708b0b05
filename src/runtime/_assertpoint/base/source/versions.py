"""Knows the source that each file of the user's runs from, which the file on disk may no longer be."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from types import CodeType

from _assertpoint.base.unmocked import archives, isolation, pristine

#: Compiles a source as the file's import did.
Compiler = Callable[[bytes], CodeType]
#: Names a function across edits: each scope around it, and it, with a count among their namesakes.
Key = tuple[tuple[str, int], ...]


class Version:
    def __init__(self, source: bytes, code: CodeType | None = None) -> None:
        self.source, self.code = source, code
        #: Filled at the file's first edit.
        self.keys: dict[CodeType, Key] = {}
        #: For a version that has been replaced: where each of its lines is now.
        self.lines: dict[int, int] = {}


class Loaded:
    def __init__(self, current: Version, compiler: Compiler | None) -> None:
        self.current = current
        #: None if an import hook has transformed it.
        self.compiler = compiler
        #: Frames and generators may still run their code.
        self.earlier: list[Version] = []


#: By path. Only a debug run fills it.
loaded: dict[str, Loaded] = {}
#: By path: the sources that edits have put in place, for workers to catch up with.
applied: dict[str, bytes] = {}
#: The new code of the functions that the latest edits have changed.
changed: set[CodeType] = set()
#: The code in which edited statements have run, beside their frames.
stand_ins: set[CodeType] = set()
#: When this process began to follow imports.
since = float("inf")
#: They get the code of each module that the runtime has compiled, before it runs.
listeners: list[Callable[[CodeType], None]] = []


def note_beginning() -> None:
    global since
    since = pristine.modules["time"].time()


def announce(code: CodeType) -> None:
    for listener in listeners:
        listener(code)


def note_import(path: str, version: Version, compiler: Compiler | None) -> None:
    if version.code:
        announce(version.code)
    # A test may write a module anew and import it again.
    if path not in loaded or loaded[path].current.source != version.source:
        loaded[path] = Loaded(version, compiler)


def source_of(path: str) -> bytes:
    """Empty if there is none."""
    return loaded[path].current.source if path in loaded else _read(path)


@lru_cache(maxsize=32)
def _read(path: str) -> bytes:
    return archives.read(path) or b""


@lru_cache(maxsize=64)
def lines_of(source: bytes) -> list[str]:
    try:
        encoding = isolation.standard("tokenize").detect_encoding(iter(source.splitlines(True)[:2]).__next__)[
            0
        ]
        # Not `splitlines`, which also splits at form feeds.
        return source.decode(encoding).replace("\r\n", "\n").replace("\r", "\n").split("\n")
    except (SyntaxError, ValueError, LookupError):
        return []


def earlier_version_of(code: CodeType) -> Version | None:
    """None unless an edit has replaced this code."""
    file = loaded.get(code.co_filename)
    if file is None or not file.earlier or code in file.current.keys:
        return None
    return next((version for version in reversed(file.earlier) if code in version.keys), None)


def line_now(code: CodeType, line: int) -> int:
    version = earlier_version_of(code)
    return version.lines.get(line, line) if version else line
