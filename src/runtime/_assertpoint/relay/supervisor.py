"""Starts the run's Python where the adapter cannot: behind a launcher, or in a terminal.

When the tunnel closes, for any reason, the supervisor ends every process that it has started.
"""

from __future__ import annotations

import json
import os
import signal
import subprocess
import sys
from contextlib import suppress
from functools import partial
from io import BufferedIOBase

from _assertpoint import protocol
from _assertpoint.base.hints import TYPE_CHECKING, Any
from _assertpoint.base.unmocked import unseen
from _assertpoint.base.unmocked.locks import Lock
from _assertpoint.relay import descendants, streams
from _assertpoint.relay.arrival import CONTROL, HEADER, read_frame
from _assertpoint.relay.switchboard import Switchboard

if TYPE_CHECKING:
    from typing import BinaryIO

_RUNTIME_FOLDER = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))
_DRAIN_SECONDS = 1


class _Supervisor:
    def __init__(self, reader: BinaryIO, writer: BufferedIOBase) -> None:
        self._reader, self._writer, self._writing = reader, writer, Lock()
        self._switchboard = Switchboard(self._send)
        self._has_exited = False
        order = json.loads(read_frame(reader.read)[1])
        self._child = self._start(order)

    def _send(self, stream: int, data: bytes) -> None:
        with self._writing:
            self._writer.write(HEADER.pack(stream, len(data)) + data)
            self._writer.flush()

    def _start(self, order: protocol.Order) -> subprocess.Popen[bytes]:
        env = {name: value for name, value in {**os.environ, **order["env"]}.items() if value is not None}
        if "token" in order:
            env["ASSERTPOINT_CHANNEL"] = f"{self._switchboard.listen()}:{order['token']}"
            _activate(env)
        command = [sys.executable, *order["args"], _RUNTIME_FOLDER]
        spawn: Any = partial(subprocess.Popen, command, cwd=order["cwd"], env=env)
        if order["streams"] == "terminal":
            return streams.in_this_terminal(spawn)
        if "size" in order and sys.platform != "win32":
            env.setdefault("TERM", "xterm-256color")
            return streams.with_new_terminal(spawn, self._switchboard, order["size"])
        return streams.with_pipes(spawn, self._switchboard, has_input=order["streams"] == "input")

    def run(self) -> None:
        descendants.adopt_orphans()
        for name in ("SIGTERM", "SIGHUP"):
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), lambda *_: self._end())
        listening = Lock()
        listening.acquire()
        unseen.start(self._listen)
        code = self._wait()
        self._end_group()
        self._has_exited = True
        self._switchboard.drain(_DRAIN_SECONDS)
        exited: protocol.Exited = {"exited": code}
        with suppress(OSError):
            self._send(CONTROL, json.dumps(exited).encode())
        # Wait here. `_listen` ends this process when the adapter answers or disconnects.
        listening.acquire()

    def _wait(self) -> int:
        if sys.platform == "win32":
            return self._child.wait()
        while True:
            pid, status = os.waitpid(-1, os.WUNTRACED)
            if pid == self._child.pid and not os.WIFSTOPPED(status):
                return os.waitstatus_to_exitcode(status)
            # Undo Ctrl+Z. The shell waits for this process, so it would not take the terminal back.
            if pid == self._child.pid and os.WSTOPSIG(status) == signal.SIGTSTP:
                os.killpg(pid, signal.SIGCONT)

    def _listen(self) -> None:
        with suppress(EOFError, OSError):
            while (frame := read_frame(self._reader.read))[0] != CONTROL:
                self._switchboard.deliver(*frame)
            # The run has ended normally, so any process that is left is a daemon that should stay.
            os._exit(0)
        self._end()

    def _end_group(self) -> None:
        streams.take_terminal_back(self._child.pid)
        with suppress(OSError):
            if sys.platform == "win32":
                self._child.kill()
            elif not self._has_exited:
                os.killpg(self._child.pid, signal.SIGKILL)

    def _end(self) -> None:
        descendants.end_all()
        self._end_group()
        os._exit(0)


def _activate(env: dict[str, str]) -> None:
    """Activates the virtual environment, so that tests find its commands."""
    commands = os.path.dirname(sys.executable)
    home, path = os.path.dirname(commands), env.get("PATH", os.defpath)
    if os.path.exists(os.path.join(home, "pyvenv.cfg")) and path.partition(os.pathsep)[0] != commands:
        env.update(VIRTUAL_ENV=home, PATH=commands + os.pathsep + path)


def supervise(reader: BinaryIO, writer: BufferedIOBase) -> None:
    with suppress(EOFError):
        _Supervisor(reader, writer).run()
