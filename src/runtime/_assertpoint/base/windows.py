"""What Windows needs in place of a process group and of a UTF-8 locale."""

from __future__ import annotations

import atexit
import sys
from collections.abc import Callable

from _assertpoint.base.hints import Any
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.unmocked import isolation, pristine

_EXTENDED_LIMITS = 9
_KILL_ON_JOB_CLOSE, _BREAKAWAY_OK = 0x2000, 0x800
#: DETACHED_PROCESS, CREATE_NEW_CONSOLE and CREATE_NEW_PROCESS_GROUP.
_DAEMON_FLAGS = 0x8 | 0x10 | 0x200

_releases: list[Callable[[], object]] = []


def prepare_root() -> None:
    if sys.platform == "win32":
        print_utf8()
        try:
            enter_job()
        except (ImportError, OSError) as error:
            message = f"Without a job object, Stop cannot end the processes that tests start ({error})."
            channel.send({"type": "notice", "message": message})


def print_utf8() -> None:
    """Prints UTF-8, as to a console. Setting PYTHONIOENCODING would also change the test's children."""
    if not pristine.modules["os"].environ.get("PYTHONIOENCODING"):
        streams: Any = (sys.__stdout__, sys.__stderr__)
        for stream in filter(None, streams):
            stream.reconfigure(encoding="utf-8", errors=stream.errors)


def enter_job() -> None:
    """Joins a job object that only this process holds. When the process ends, Windows ends its children."""
    ctypes = isolation.standard("ctypes")
    kernel, handle = ctypes.WinDLL("kernel32", use_last_error=True), ctypes.c_void_p
    kernel.CreateJobObjectW.restype = kernel.GetCurrentProcess.restype = handle
    job = handle(kernel.CreateJobObjectW(None, None))

    def limit(flags: int) -> object:
        # A JOBOBJECT_EXTENDED_LIMIT_INFORMATION, whose flags follow two 64-bit times.
        limits = (ctypes.c_uint32 * (36 if ctypes.sizeof(handle) == 8 else 28))(0, 0, 0, 0, flags)
        return kernel.SetInformationJobObject(job, _EXTENDED_LIMITS, limits, ctypes.sizeof(limits))

    is_limited = limit(_KILL_ON_JOB_CLOSE | _BREAKAWAY_OK)
    if not is_limited or not kernel.AssignProcessToJobObject(job, handle(kernel.GetCurrentProcess())):
        raise ctypes.WinError(ctypes.get_last_error())
    _releases.append(lambda: limit(_BREAKAWAY_OK))


def release_job() -> None:
    while _releases:
        _releases.pop()()


def note_child(creation_flags: int) -> None:
    """Lets a daemon outlive a normal exit.

    After Stop or a crash, `atexit` does not run, so the daemon ends.
    """
    if creation_flags & _DAEMON_FLAGS:
        atexit.unregister(release_job)
        atexit.register(release_job)
