"""Keeps what is derived from a source file, outside the project and apart from Python's own cache."""

from __future__ import annotations

import marshal
import sys
from _thread import get_ident
from collections.abc import Callable
from contextlib import suppress
from importlib.util import MAGIC_NUMBER, source_hash

from _assertpoint.base import pristine
from _assertpoint.base.hints import T
from _assertpoint.base.session import session

_os = pristine.modules["os"]


def derived(kind: str, path: str, source: bytes, derive: Callable[[], T]) -> T:
    """The result of `derive`, which `marshal` must be able to store. A cache that fails is only slower."""
    folder = session.options["cacheFolder"]
    # One entry for each file and kind, so that edits do not make the cache grow.
    name = f"{kind}\0{path}\0{sys.implementation.cache_tag}\0{sys.flags.optimize}"
    entry = _os.path.join(folder, source_hash(name.encode(errors="backslashreplace")).hex())
    stamp = MAGIC_NUMBER + source_hash(session.options["runtimeStamp"].encode() + source)
    with suppress(OSError, EOFError, ValueError, TypeError):
        stored = pristine.read_bytes(entry)
        if stored.startswith(stamp):
            value: T = marshal.loads(memoryview(stored)[len(stamp) :])
            return value
    value = derive()
    _store(entry, stamp + marshal.dumps(value))  # type: ignore[arg-type]
    return value


def _store(entry: str, content: bytes) -> None:
    draft = f"{entry}.{_os.getpid()}.{get_ident()}"
    try:
        with pristine.modules["io"].open(draft, "wb") as file:
            file.write(content)
        _os.replace(draft, entry)
    except OSError:
        with suppress(OSError):
            _os.unlink(draft)
