"""Carries many connections over one tunnel, each as a numbered stream."""

from __future__ import annotations

import itertools
from _queue import SimpleQueue
from collections.abc import Callable
from contextlib import suppress

from _assertpoint.base.hints import Any
from _assertpoint.base.messaging import connection
from _assertpoint.base.unmocked import unseen
from _assertpoint.base.unmocked.locks import Lock

_FIRST_CONNECTION = 4
_BOTH_WAYS = 2


class _Line:
    """Each direction has its own thread, so that a process that does not read blocks no other process."""

    def __init__(self, end: Any) -> None:
        self.end = end
        self.outgoing: SimpleQueue[bytes] = SimpleQueue()
        #: Held until all data from `end` has been sent into the tunnel.
        self.reading = Lock()
        self.reading.acquire()


class Switchboard:
    def __init__(self, send: Callable[[int, bytes], object]) -> None:
        self._send = send
        self._lines: dict[int, _Line] = {}
        self._listener: connection.Connection | None = None

    def listen(self) -> str:
        """Returns the endpoint to which processes on this machine connect."""
        self._listener, endpoint = connection.listen()
        unseen.start_untraced(self._accept, self._listener)
        return endpoint

    def _accept(self, listener: connection.Connection) -> None:
        with suppress(OSError):
            for stream in itertools.count(_FIRST_CONNECTION):
                self.add(stream, listener.accept())

    def add(self, stream: int, end: Any) -> None:
        """`end` has the methods of a `Connection`."""
        line = self._lines[stream] = _Line(end)
        unseen.start_untraced(self._read, stream, line)
        unseen.start_untraced(self._write, line)

    def deliver(self, stream: int, data: bytes) -> None:
        if line := self._lines.get(stream):
            line.outgoing.put(data)

    def _read(self, stream: int, line: _Line) -> None:
        with suppress(OSError):
            while data := line.end.recv(1 << 16):
                self._send(stream, data)
        with suppress(OSError):
            self._send(stream, b"")
        del self._lines[stream]
        line.outgoing.put(b"")
        line.reading.release()

    def _write(self, line: _Line) -> None:
        with suppress(OSError):
            while data := line.outgoing.get():
                line.end.sendall(data)
            line.end.shutdown(_BOTH_WAYS)
        with line.reading:
            line.end.close()

    def drain(self, seconds: float) -> None:
        """Waits for the connections to close. Gives up if a leftover process keeps a connection open."""
        for line in list(self._lines.values()):
            if not line.reading.acquire(timeout=seconds):
                return
            line.reading.release()

    def hang_up(self) -> None:
        for line in list(self._lines.values()):
            line.outgoing.put(b"")

    def forget_parent(self) -> None:
        """Closes a forked child's copies of the sockets, which would keep the connections open."""
        for end in (self._listener, *(line.end for line in self._lines.values())):
            if end is not None:
                end.close()
