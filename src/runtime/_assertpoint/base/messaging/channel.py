"""This process's connection to the adapter: one JSON message per line, on a socket."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from contextlib import suppress

from _assertpoint import protocol
from _assertpoint.base.hints import Any
from _assertpoint.base.messaging.connection import Connection, connect
from _assertpoint.base.messaging.encoding import decode, encode
from _assertpoint.base.unmocked import isolation, pristine, unseen
from _assertpoint.base.unmocked.locks import Lock, ReentrantLock

_os = pristine.modules["os"]
_SIGKILL = 9


def describe_fault() -> str:
    """The traceback of the runtime's own exception that is being handled."""
    return str(isolation.standard("traceback").format_exc())


class Channel:
    """Connects at its first use, so a worker in which nothing fails pays nothing."""

    def __init__(self) -> None:
        self.address = ""
        self.process_name: str | None = None
        self.is_root = False
        #: True in a child that is a separate program, whose exit code must not change.
        self.outlives_adapter = False
        #: Ends this process's descendants, on a machine where nothing else would end them.
        self.end_descendants: Callable[[], None] = lambda: None
        #: Runs on the reader thread. A child that is a separate program ignores the adapter's commands.
        self.on_command: Callable[[protocol.Command], protocol.CommandResult] = lambda command: None
        #: The adapter has received all messages of this process, so the connection may close.
        self.is_finished = False
        #: Sends a message, and waits for the reply.
        self.request: protocol.Request = self._request
        self._reset()

    def _reset(self) -> None:
        self._connection: Connection | None = None
        self._lock = ReentrantLock()
        self._detached: list[int] = []
        self._unsent = ""
        self._sequence = itertools.count(1)
        self._waiting: dict[int, Callable[[object], object]] = {}

    def forget_parent(self) -> None:
        if self._connection:
            self._connection.close()
        self.is_root = False
        self._reset()

    def send_with_next(self, message: protocol.RuntimeMessage) -> None:
        """Delays a message until the next is sent. Waking the adapter takes longer than a quick test."""
        with self._lock:
            self._unsent += encode(message) + "\n"

    def send(self, message: protocol.RuntimeMessage) -> None:
        text = encode(message) + "\n"
        with self._lock:
            data, self._unsent = (self._unsent + text).encode(), ""
            try:
                connection = self._connection
                (connection if connection and connection.is_intact() else self._connect()).sendall(data)
            except ConnectionError:
                self.end_run()

    def connect(self) -> None:
        with self._lock, suppress(OSError):
            if not self._connection:
                self._connect()

    def connect_debugger(self, token: str) -> Connection:
        """Opens a second connection, for debugpy."""
        connection = connect(self.address.partition(":")[0])
        hello: protocol.DebuggerHello = {"debugger": token}
        connection.sendall(encode(hello).encode() + b"\n")
        return connection

    def note_detached(self, pid: int) -> None:
        """The child has left our process group.

        After a crash, the adapter or this process must end the child.
        """
        self._detached.append(pid)
        self.send({"type": "detached", "pid": pid})

    def finish(self) -> None:
        self.request({"type": "flush"})
        self.is_finished = True

    def _request(self, message: Any) -> Any:
        replies: list[object] = []
        arrived = Lock()
        arrived.acquire()

        def deliver(reply: object) -> None:
            replies.append(reply)
            arrived.release()

        sequence = next(self._sequence)
        self._waiting[sequence] = deliver
        numbered: Any = {**message, "seq": sequence}
        self.send(numbered)
        arrived.acquire()
        return replies[0]

    def _connect(self) -> Connection:
        if self._connection:
            self._connection.abandon()
        endpoint, token = self.address.split(":")
        connection = connect(endpoint)
        hello: protocol.Hello = {
            "token": token,
            "pid": _os.getpid(),
            "name": self.process_name,
            "root": self.is_root,
        }
        connection.sendall(encode(hello).encode() + b"\n")
        self._connection = connection
        unseen.start_untraced(self._read, connection)
        return connection

    def _read(self, connection: Connection) -> None:
        pending = b""
        while connection is self._connection and connection.is_intact():
            try:
                chunk = connection.recv(1 << 16)
            except ConnectionError:
                chunk = b""
            except OSError:
                return
            if not chunk and connection is self._connection:
                self.end_run()
            *lines, pending = (pending + chunk).split(b"\n")
            for line in lines:
                self._dispatch(decode(line.decode()))

    def _dispatch(self, message: Any) -> None:
        if message["type"] == "reply":
            self._waiting.pop(message["seq"])(message["body"])
            return
        error = result = None
        try:
            result = self.on_command(message)
        except BaseException:
            error = describe_fault()
        if "seq" in message:
            self.send({"type": "acknowledge", "command": message["seq"], "error": error, "result": result})

    def end_run(self) -> None:
        """The adapter is gone and cannot stop this run, so the run stops itself."""
        if self.outlives_adapter:
            for deliver in self._waiting.values():
                deliver({})
            self._connection = None
            return
        self.end_descendants()
        for child in self._detached:
            with suppress(OSError):
                # `waitpid` fails if the pid no longer belongs to our child.
                _os.waitpid(child, _os.WNOHANG)
                _os.killpg(child, _SIGKILL)
        pid = _os.getpid()
        with suppress(OSError):
            # On Windows, the job object ends with this process.
            if self.is_root and _os.name != "nt" and _os.getpgrp() == pid:
                _os.killpg(pid, _SIGKILL)
        _os._exit(1)


channel = Channel()
