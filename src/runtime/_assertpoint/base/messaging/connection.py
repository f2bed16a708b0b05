"""Connections that work whatever a test has done to `socket`.

An endpoint is a port on loopback, or `@` and the name of an abstract socket.
"""

from __future__ import annotations

import _socket
import sys

from _assertpoint.base.hints import Any
from _assertpoint.base.unmocked import pristine

_os = pristine.modules["os"]
_Socket = _socket.socket
# Tests patch even the methods of classes written in C.
_methods = dict(vars(_Socket))


class Connection:
    def __init__(self, socket: Any) -> None:
        self._socket = socket
        _methods["settimeout"](socket, None)
        if socket.family == _socket.AF_INET:
            _methods["setsockopt"](socket, _socket.IPPROTO_TCP, _socket.TCP_NODELAY, 1)
        self._descriptor: int = _methods["fileno"](socket)
        self._identity = self._identify()

    def _identify(self) -> int:
        return 0 if _os.name == "nt" else int(_os.fstat(self._descriptor).st_ino)

    def is_intact(self) -> bool:
        """A test may close every file descriptor, and our number may now belong to another file."""
        try:
            return self._identify() == self._identity
        except OSError:
            return False

    def sendall(self, data: bytes) -> None:
        _methods["sendall"](self._socket, data)

    def recv(self, size: int) -> bytes:
        data: bytes = _methods["recv"](self._socket, size)
        return data

    def accept(self) -> Connection:
        return Connection(_Socket(fileno=_methods["_accept"](self._socket)[0]))

    def shutdown(self, how: int) -> None:
        _methods["shutdown"](self._socket, how)

    def close(self) -> None:
        _methods["close" if self.is_intact() else "detach"](self._socket)

    def abandon(self) -> None:
        _methods["detach"](self._socket)


def _locate(endpoint: str) -> tuple[Any, Any]:
    if endpoint.startswith("@"):
        return _Socket(_socket.AF_UNIX, _socket.SOCK_STREAM), "\0" + endpoint[1:]
    return _Socket(_socket.AF_INET, _socket.SOCK_STREAM), ("127.0.0.1", int(endpoint))


def connect(endpoint: str) -> Connection:
    socket, address = _locate(endpoint)
    connection = Connection(socket)
    _methods["connect"](socket, address)
    return connection


def listen() -> tuple[Connection, str]:
    """An abstract socket needs no network at all, not even loopback."""
    endpoint = f"@assertpoint-{_os.urandom(8).hex()}" if sys.platform == "linux" else "0"
    socket, address = _locate(endpoint)
    socket.bind(address)
    socket.listen(_socket.SOMAXCONN)
    return Connection(socket), str(socket.getsockname()[1]) if endpoint == "0" else endpoint
