"""Caches data derived from source files, outside the project and separately from Python's own cache."""

from __future__ import annotations

import sys
from _thread import get_ident
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib.util import MAGIC_NUMBER, source_hash

from _assertpoint.base import settings
from _assertpoint.base.hints import Any, T
from _assertpoint.base.unmocked import pristine
from _assertpoint.base.unmocked.locks import Lock

_os, marshal = pristine.modules["os"], pristine.modules["marshal"]

_INTERPRETER = f"{sys.implementation.cache_tag} {sys.flags.optimize}"
_PATIENCE = 2

_locks: dict[tuple[int, str], Lock] = {}


def imports_are_lazy() -> bool:
    """Whether all imports outside functions and `try` blocks are lazy, as with `-X lazy_imports=all`."""
    return getattr(sys, "get_lazy_imports", str)() == "all"


def derived(kind: str, path: str, source: bytes, derive: Callable[[], T]) -> T:
    """Caches the result of `derive`, which `marshal` must be able to store. Cache errors are ignored."""
    folder = settings.options.get("cacheFolder")
    if not folder:
        return derive()
    # One entry for each file and kind, so that edits do not make the cache grow.
    name = f"{kind}\0{path}\0{_INTERPRETER} {imports_are_lazy()}"
    entry = _os.path.join(folder, source_hash(name.encode(errors="backslashreplace")).hex())
    stamp = MAGIC_NUMBER + source_hash(settings.options["runtimeStamp"].encode() + source)
    found: list[T] = _load(entry, stamp)
    if not found:
        with _one_at_a_time(entry):
            found = _load(entry, stamp)
            if not found:
                found = [derive()]
                _store(entry, stamp + marshal.dumps(found[0]))
    return found[0]


@contextmanager
def _one_at_a_time(entry: str) -> Iterator[None]:
    """Threads that fail together would each parse the same file, and a tree takes megabytes."""
    # The key has the pid, so a forked child never waits for its parent's thread. The timeout prevents a hang.
    lock = _locks.setdefault((_os.getpid(), entry), Lock())
    is_held = lock.acquire(timeout=_PATIENCE)
    try:
        yield
    finally:
        if is_held:
            lock.release()


def _load(entry: str, stamp: bytes) -> list[Any]:
    """Returns a list with the cached value, or an empty list."""
    # An audit hook can refuse a file with any exception.
    with suppress(Exception):
        stored = pristine.read_bytes(entry)
        if stored.startswith(stamp):
            return [marshal.loads(memoryview(stored)[len(stamp) :])]
    return []


def _store(entry: str, content: bytes) -> None:
    draft = f"{entry}.{_os.getpid()}.{get_ident()}"
    try:
        pristine.write_bytes(draft, content)
        _os.replace(draft, entry)
    except Exception:
        with suppress(Exception):
            _os.unlink(draft)
