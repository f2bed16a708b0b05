"""The first code that runs on the other machine. It is sent as text, so it imports none of our modules."""

from __future__ import annotations

import io
import json
import os
import struct
import sys
import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from _assertpoint import protocol

#: The header of a frame in the tunnel: its stream and its length. An empty frame ends the stream.
HEADER = struct.Struct(">II")
CONTROL = 3
#: Control characters that text does not use. See `tunnelDecoder.ts` in the adapter.
_DIGITS = bytes.maketrans(
    b"0123456789abcdef", bytes.fromhex("05 06 10 11 12 13 14 15 16 17 18 19 1c 1d 1e 1f")
)
_UNUSED_FOR = 30 * 24 * 3600


def survey(invitation: protocol.Invitation) -> protocol.Survey:
    """What the adapter needs to know about this machine."""
    temporary = os.environ.get("TMPDIR") or os.environ.get("TEMP") or "/tmp"
    cache = next(filter(_is_usable, _cache_folders(invitation.get("cacheFolder"), temporary)), None)
    home = cache and os.path.join(cache, "copies", invitation["stamp"])
    missing = [
        part for part in invitation["parts"] if not home or not os.path.isdir(os.path.join(home, part))
    ]
    if home and os.path.isdir(home):
        os.utime(home)
    folders = {each: os.path.abspath(os.path.expanduser(each)) for each in invitation["folders"]}
    return {
        "version": sys.version_info[:2],
        "cwd": os.getcwd(),
        "names": os.listdir()[:1000] if os.access(".", os.R_OK) else [],
        "folders": {
            name: [os.path.realpath(each), each] for name, each in folders.items() if os.path.isdir(each)
        },
        "temporaryFolder": temporary,
        "cacheFolder": cache,
        "home": home,
        "missing": missing,
    }


def _cache_folders(chosen: str | None, temporary: str) -> list[str]:
    own = f"assertpoint-{os.getuid()}" if hasattr(os, "getuid") else "assertpoint"
    usual = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    folders = [chosen, os.environ.get("ASSERTPOINT_CACHE_DIR"), os.path.join(usual, "assertpoint")]
    folders += [os.path.join(temporary, own), os.path.join("/dev/shm", own)]
    return [each for each in folders if each and os.path.isabs(each)]


def _is_usable(folder: str) -> bool:
    """Code runs from this folder, so the folder must not belong to another user."""
    try:
        os.makedirs(folder, 0o700, exist_ok=True)
        is_own = not hasattr(os, "getuid") or os.lstat(folder).st_uid in (0, os.getuid())
    except OSError:
        return False
    return is_own and os.access(folder, os.W_OK)


def unpack(home: str, part: str, archive: bytes) -> None:
    import shutil
    import zipfile

    draft = os.path.join(home, f"{part}.{os.urandom(6).hex()}")
    try:
        zipfile.ZipFile(io.BytesIO(archive)).extractall(draft)
        os.rename(draft, os.path.join(home, part))
    except OSError:
        shutil.rmtree(draft, ignore_errors=True)
        # Another run may have unpacked the same part first.
        if not os.path.isdir(os.path.join(home, part)):
            raise
    for other in os.scandir(os.path.dirname(home)):
        if other.stat().st_mtime < time.time() - _UNUSED_FOR:
            shutil.rmtree(other.path, ignore_errors=True)


def read_frame(read: Callable[[int], bytes]) -> tuple[int, bytes]:
    header = read(HEADER.size)
    if len(header) < HEADER.size:
        raise EOFError
    stream, length = HEADER.unpack(header)
    return stream, read(length)


class _EncodingWriter(io.BufferedWriter):
    """Writes bytes that the adapter can tell from any text that the launcher prints between them."""

    def write(self, data: Any) -> int:
        super().write(data.hex().encode().translate(_DIGITS))
        return len(data)


def open_output() -> io.BufferedWriter:
    return _EncodingWriter(io.FileIO(1, "w", closefd=False))


def receive_runtime(output: io.BufferedWriter) -> str | None:
    """Returns the folder that holds the runtime, or None if the adapter has given up."""
    try:
        found = survey(json.loads(read_frame(sys.stdin.buffer.read)[1]))
        text = json.dumps(found).encode()
        output.write(HEADER.pack(CONTROL, len(text)) + text)
        output.flush()
        home = found["home"]
        if home is None:
            # The adapter says that no folder is writable, and then closes the input.
            read_frame(sys.stdin.buffer.read)
            return None
        for part in found["missing"]:
            unpack(home, part, read_frame(sys.stdin.buffer.read)[1])
    except EOFError:
        return None
    return os.path.join(home, "runtime")
