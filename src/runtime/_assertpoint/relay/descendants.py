"""Ends all descendants of this process."""

from __future__ import annotations

import sys
from contextlib import suppress

from _assertpoint.base.unmocked import pristine

_os = pristine.modules["os"]
_SIGKILL = 9
_SET_CHILD_SUBREAPER = 36


def adopt_orphans() -> None:
    """Makes a process whose parent has died still count as our descendant."""
    if sys.platform == "linux":
        with suppress(ImportError, OSError, AttributeError):
            import ctypes

            ctypes.CDLL(None).prctl(_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def _parents() -> dict[int, int]:
    parents = {}
    if sys.platform == "linux":
        for name in filter(str.isdigit, _os.listdir("/proc")):
            with suppress(OSError, IndexError):
                parents[int(name)] = int(
                    pristine.read_bytes(f"/proc/{name}/stat").rpartition(b")")[2].split()[1]
                )
    else:
        with _os.popen("exec ps -A -o pid=,ppid=,comm=") as listing:
            rows = [line.split() for line in listing]
        # Leave out `ps` itself, whose pid is free again by now.
        parents = {
            int(row[0]): int(row[1]) for row in rows if not (row[-1] == "ps" and int(row[1]) == _os.getpid())
        }
    return parents


def _is_own_table() -> bool:
    """Whether /proc has our pids. In a PID namespace, /proc may show the pids of the outer namespace."""
    return sys.platform != "linux" or str(_os.getpid()) == str(_os.readlink("/proc/self"))


def end_all() -> None:
    with suppress(OSError):
        if _os.name == "nt" or not _is_own_table():
            return
        parents, found = _parents(), [_os.getpid()]
        for known in found:
            found += (pid for pid, parent in parents.items() if parent == known)
        for pid in found[1:]:
            with suppress(OSError):
                _os.kill(pid, _SIGKILL)
