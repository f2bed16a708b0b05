"""Tells whether a worker was stopped on purpose or died by accident."""

from __future__ import annotations

import re
import signal

from _assertpoint.base.hints import Any
from _assertpoint.base.unmocked import pristine

_os = pristine.modules["os"]
_FIRST_WINDOWS_CRASH = 0xC0000005
SIGKILL = 9
_CRASHES = {
    "SIGSEGV",
    "SIGABRT",
    "SIGBUS",
    "SIGFPE",
    "SIGILL",
    "SIGTRAP",
    "SIGSYS",
    "SIGXCPU",
    "SIGXFSZ",
    "SIGALRM",
    "SIGPIPE",
}
_NAMES = {int(number): number.name for number in signal.Signals}


class ProcessDied(Exception):
    """Stands for a worker that ended without an exception of its own."""


def targets_of(event: str, arguments: Any) -> tuple[list[int], int] | None:
    """The processes to which an audit event sends a signal, and the signal's number."""
    if event in ("os.kill", "os.killpg"):
        return ([abs(arguments[0])], int(arguments[1])) if arguments[1] else None
    command = arguments[1 if event == "subprocess.Popen" else 0]
    parts = command if type(command) in (list, tuple) else [command]
    text = " ".join(_os.fsdecode(part) for part in parts if type(part) in (str, bytes))
    return ([int(word) for word in re.findall(r"\d+", text)], SIGKILL) if "kill" in text else None


def is_accident(code: int, oom_kills: int) -> bool:
    """Whether the exit was unintended: an error code, a crash, a timer or the out-of-memory killer."""
    if _os.name == "nt" and code == signal.SIGTERM:
        # On Windows, `os.kill` and psutil end a process with the signal's number as its exit code.
        return False
    return code > 0 or _NAMES.get(-code) in _CRASHES or (-code == SIGKILL and count_oom_kills() > oom_kills)


def count_oom_kills() -> int:
    """How many processes Linux has killed for lack of memory."""
    try:
        found = re.search(rb"oom_kill (\d+)", pristine.read_bytes("/proc/vmstat"))
    except OSError:
        return 0
    return int(found[1]) if found else 0


def is_fatal(number: int) -> bool:
    """Whether the signal would kill this process without `is_accident` recognizing the death."""
    harmless = (
        "SIGCHLD",
        "SIGCONT",
        "SIGSTOP",
        "SIGTSTP",
        "SIGTTIN",
        "SIGTTOU",
        "SIGURG",
        "SIGWINCH",
        *_CRASHES,
    )
    if number not in _NAMES or _NAMES[number] in harmless:
        return False
    is_blocked = hasattr(signal, "pthread_sigmask") and number in signal.pthread_sigmask(signal.SIG_BLOCK, ())
    return number == SIGKILL or (signal.getsignal(number) == signal.SIG_DFL and not is_blocked)


def death(name: str | None, code: int) -> ProcessDied:
    if code >= _FIRST_WINDOWS_CRASH:
        return ProcessDied(f"{name} crashed with status 0x{code:X}")
    if code > 0:
        return ProcessDied(f"{name} ended with exit code {code}")
    return ProcessDied(f"{name} was killed by {_NAMES.get(-code, f'signal {-code}')}")
