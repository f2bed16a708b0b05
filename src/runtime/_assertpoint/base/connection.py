"""A connection to the adapter that works whatever a test has done to `socket`."""

from __future__ import annotations

import _socket

from _assertpoint.base import pristine

_os = pristine.modules["os"]
_Socket = _socket.socket
# Even the methods of a class that is written in C get patched.
_methods = dict(vars(_Socket))


class Connection:
    def __init__(self, port: int) -> None:
        self._socket = _Socket(_socket.AF_INET, _socket.SOCK_STREAM)
        _methods["settimeout"](self._socket, None)
        _methods["setsockopt"](self._socket, _socket.IPPROTO_TCP, _socket.TCP_NODELAY, 1)
        _methods["connect"](self._socket, ("127.0.0.1", port))
        self._descriptor: int = _methods["fileno"](self._socket)
        self._identity = self._identify()

    def _identify(self) -> int:
        return 0 if _os.name == "nt" else int(_os.fstat(self._descriptor).st_ino)

    def is_intact(self) -> bool:
        """A test may close every descriptor, and ours may since have been given to another file."""
        try:
            return self._identify() == self._identity
        except OSError:
            return False

    def sendall(self, data: bytes) -> None:
        _methods["sendall"](self._socket, data)

    def recv(self, size: int) -> bytes:
        data: bytes = _methods["recv"](self._socket, size)
        return data

    def shutdown(self, how: int) -> None:
        _methods["shutdown"](self._socket, how)

    def close(self) -> None:
        _methods["close" if self.is_intact() else "detach"](self._socket)

    def abandon(self) -> None:
        _methods["detach"](self._socket)
