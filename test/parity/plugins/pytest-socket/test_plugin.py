import socket

import pytest
from pytest_socket import SocketBlockedError


def test_green():
    with pytest.raises(SocketBlockedError):
        socket.socket()


def test_red():
    socket.socket()  # pause


def test_skipped():
    pytest.skip("not today")
