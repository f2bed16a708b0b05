"""The standard streams that a supervised Python gets."""

from __future__ import annotations

import os
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress

from _assertpoint.base.hints import Any
from _assertpoint.relay.switchboard import Switchboard

#: Starts the child, with these additional arguments for `Popen`.
Spawn = Callable[..., "subprocess.Popen[bytes]"]
_INPUT, _OUTPUT, _ERRORS = range(3)


class _Descriptors:
    """Makes a pair of file descriptors look like a `Connection`."""

    def __init__(self, source: int, sink: int | None = None) -> None:
        self._source, self._sink = source, sink

    def recv(self, size: int) -> bytes:
        return os.read(self._source, size)

    def sendall(self, data: bytes) -> None:
        while data and self._sink is not None:
            data = data[os.write(self._sink, data) :]

    def shutdown(self, how: int) -> None:
        if self._sink not in (None, self._source):
            os.close(self._sink)

    def close(self) -> None:
        """The descriptors close when the supervisor exits."""


def with_pipes(spawn: Spawn, switchboard: Switchboard, *, has_input: bool) -> subprocess.Popen[bytes]:
    """Data that arrives on the output's stream goes to the child's standard input."""
    (own_input, sink), (output, own_output), (errors, own_errors) = os.pipe(), os.pipe(), os.pipe()
    stdin = own_input if has_input else subprocess.DEVNULL
    child = spawn(stdin=stdin, stdout=own_output, stderr=own_errors, start_new_session=True)
    for descriptor in (own_input, own_output, own_errors):
        os.close(descriptor)
    switchboard.add(_OUTPUT, _Descriptors(output, sink))
    switchboard.add(_ERRORS, _Descriptors(errors))
    return child


def with_new_terminal(
    spawn: Spawn, switchboard: Switchboard, size: tuple[int, int]
) -> subprocess.Popen[bytes]:
    import fcntl
    import struct
    import termios

    ours, theirs = os.openpty()
    fcntl.ioctl(ours, termios.TIOCSWINSZ, struct.pack("4H", *size, 0, 0))
    streams: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), theirs)
    child = spawn(
        **streams, start_new_session=True, preexec_fn=lambda: fcntl.ioctl(_INPUT, termios.TIOCSCTTY, 0)
    )
    os.close(theirs)
    switchboard.add(_OUTPUT, _Descriptors(ours, ours))
    return child


def in_this_terminal(spawn: Spawn) -> subprocess.Popen[bytes]:
    """As in a shell, the child gets its own process group, which receives the keyboard and Ctrl+C."""
    if sys.platform == "win32":
        signal.signal(signal.SIGINT, lambda *_: None)
        return spawn()
    was_in_front = _is_in_front(os.getpgrp())

    def lead() -> None:
        os.setpgid(0, 0)
        if was_in_front:
            _bring_to_front()

    return spawn(preexec_fn=lead)


def take_terminal_back(child: int) -> None:
    if sys.platform != "win32" and _is_in_front(child):
        _bring_to_front()


def _is_in_front(group: int) -> bool:
    with suppress(OSError):
        return os.tcgetpgrp(_OUTPUT) == group
    return False


def _bring_to_front() -> None:
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTTOU])
    with suppress(OSError):
        os.tcsetpgrp(_OUTPUT, os.getpgrp())
    signal.pthread_sigmask(signal.SIG_SETMASK, before)
