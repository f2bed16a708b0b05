"""This process's connection to the adapter: one JSON message a line, on a loopback socket."""

from __future__ import annotations

import _socket
import itertools
from _thread import RLock, allocate_lock, start_new_thread
from collections.abc import Callable
from contextlib import suppress
from functools import cache

from _assertpoint.base import pristine
from _assertpoint.base.hints import Any

Message = dict[str, Any]

_os = pristine.modules["os"]
_Socket = _socket.socket
_SIGKILL = 9
_MESSAGE_LIMIT = 15_000_000

#: What the adapter may ask of this process at any time. These run on the reader thread.
commands: dict[str, Callable[[Message], None]] = {}


@cache
def _json() -> tuple[Callable[[object], str], Callable[[str], Message]]:
    """Imported late, for a worker's sake. A test that mocks `json` leaves the modules below it alone."""
    from json.decoder import JSONDecoder
    from json.encoder import JSONEncoder

    return JSONEncoder(separators=(",", ":"), default=str, check_circular=False).encode, JSONDecoder().decode


def encode(message: Message) -> str:
    return _json()[0](message)


def decode(text: str) -> Message:
    return _json()[1](text)


def without_none(message: Message) -> Message:
    return {key: value for key, value in message.items() if value is not None or key == "testId"}


class TooLargeError(Exception):
    """The adapter would refuse this message, so it was not sent."""


def describe_fault() -> str:
    """The traceback of an exception of the runtime's own, which is being handled."""
    from traceback import format_exc

    return format_exc()


class Channel:
    """Connects at its first use, so a worker in which nothing fails pays nothing."""

    def __init__(self) -> None:
        self.address = ""
        self.process_name: str | None = None
        self.is_root = False
        #: For a child that is a program of its own, whose exit code must not change.
        self.outlives_adapter = False
        self._socket: _socket.socket | None = None
        self._identity = 0
        self._reset()

    def _reset(self) -> None:
        self._lock = RLock()
        self._detached: list[int] = []
        self._unsent = ""
        self._sequence = itertools.count(1)
        self._waiting: dict[int, Callable[[Message], None]] = {}

    def forget_parent(self) -> None:
        if self._is_intact() and self._socket:
            self._socket.close()
        self._abandon()
        self.is_root = False
        self._reset()

    def send_with_next(self, message: Message) -> None:
        """For when another message follows at once. Waking the adapter costs more than a quick test does."""
        with self._lock:
            self._unsent += encode(message) + "\n"

    def send(self, message: Message) -> None:
        text = encode(message) + "\n"
        if len(text) > _MESSAGE_LIMIT and message["type"] == "failure":
            raise TooLargeError
        with self._lock:
            data, self._unsent = (self._unsent + text).encode(), ""
            try:
                connection = self._socket if self._socket and self._is_intact() else self._connect()
                connection.sendall(data)
            except ConnectionError:
                self._adapter_is_gone()

    def note_detached(self, pid: int) -> None:
        """This child has left our process group, so whichever side survives a crash has to end it."""
        self._detached.append(pid)
        self.send({"type": "detached", "pid": pid})

    def request(self, message: Message) -> Message:
        replies: list[Message] = []
        arrived = allocate_lock()
        arrived.acquire()

        def deliver(reply: Message) -> None:
            replies.append(reply)
            arrived.release()

        sequence = next(self._sequence)
        self._waiting[sequence] = deliver
        self.send({**message, "seq": sequence})
        arrived.acquire()
        return replies[0]

    def _is_intact(self) -> bool:
        """A test may close every descriptor, and ours may since have been given to another file."""
        if self._socket is None:
            return False
        try:
            return _os.name == "nt" or bool(_os.fstat(self._socket.fileno()).st_ino == self._identity)
        except OSError:
            return False

    def _abandon(self) -> None:
        if self._socket is not None:
            self._socket.detach()
            self._socket = None

    def _connect(self) -> _socket.socket:
        self._abandon()
        port, token = self.address.split(":")
        connection = _Socket(_socket.AF_INET, _socket.SOCK_STREAM)
        connection.settimeout(None)
        connection.setsockopt(_socket.IPPROTO_TCP, _socket.TCP_NODELAY, 1)
        connection.connect(("127.0.0.1", int(port)))
        hello = {"token": token, "pid": _os.getpid(), "name": self.process_name, "root": self.is_root}
        connection.sendall(encode(hello).encode() + b"\n")
        self._socket = connection
        self._identity = 0 if _os.name == "nt" else _os.fstat(connection.fileno()).st_ino
        # A bare thread stays out of `threading.enumerate()`, which tests assert on.
        start_new_thread(self._read, (connection,))
        return connection

    def _read(self, connection: _socket.socket) -> None:
        pending = b""
        while connection is self._socket and self._is_intact():
            try:
                chunk = connection.recv(1 << 16)
            except ConnectionError:
                chunk = b""
            except OSError:
                return
            if not chunk and connection is self._socket:
                self._adapter_is_gone()
            *lines, pending = (pending + chunk).split(b"\n")
            for line in lines:
                self._dispatch(decode(line.decode()))

    def _dispatch(self, message: Message) -> None:
        if message["type"] == "reply":
            self._waiting.pop(message["seq"])(message["body"])
            return
        error = None
        try:
            if message["type"] in commands:
                commands[message["type"]](message)
        except Exception:
            error = describe_fault()
        if "seq" in message:
            self.send({"type": "acknowledge", "command": message["seq"], "error": error})

    def _adapter_is_gone(self) -> None:
        """Nobody is left to stop this run, so it stops itself."""
        if self.outlives_adapter:
            for deliver in self._waiting.values():
                deliver({})
            self._abandon()
            return
        for child in self._detached:
            with suppress(OSError):
                # It fails for a number that is no longer our child's.
                _os.waitpid(child, _os.WNOHANG)
                _os.killpg(child, _SIGKILL)
        pid = _os.getpid()
        with suppress(OSError):
            if self.is_root and _os.name == "nt":
                _os.system(f"taskkill /T /F /PID {pid}")
            elif self.is_root and _os.getpgrp() == pid:
                _os.killpg(pid, _SIGKILL)
        _os._exit(1)


channel = Channel()
