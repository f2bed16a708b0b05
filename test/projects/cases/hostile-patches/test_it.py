"""The first pause comes while much of what a debugger needs is patched or forbidden."""

import builtins
import contextlib
import inspect
import os
import signal
import socket
import sys
import threading
from unittest import mock

import pytest
import pytest_socket


def refuse(*args, **kwargs):
    raise RuntimeError("forbidden")


@pytest.fixture
def hostile(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pytest_socket.socket_allow_hosts(["127.0.0.2"])
    socket.setdefaulttimeout(0.000001)
    yield
    socket.setdefaulttimeout(None)
    pytest_socket._remove_restrictions()


def test_red_patched(hostile):
    with contextlib.ExitStack() as stack:
        for name in (
            "threading.Thread",
            "threading.Event",
            "threading.Lock",
            "queue.Queue",
            "select.select",
            "os.open",
            "os.read",
            "marshal.loads",
            "builtins.sorted",
        ):
            stack.enter_context(mock.patch(name, refuse))
        stack.enter_context(
            mock.patch.multiple(sys, platform="win32", version_info=(2, 7), meta_path=[], path=[])
        )
        stack.enter_context(mock.patch.object(builtins, "__import__", refuse))
        raise KeyError("here")  # stop


def test_blocked_signal_stays_pending():
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGUSR1])
    os.kill(os.getpid(), signal.SIGUSR1)
    assert signal.sigwait([signal.SIGUSR1]) == signal.SIGUSR1
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGUSR1])


def test_red_with_a_huge_report(request):
    for number in range(20):
        request.node.add_report_section("call", f"part {number}", "x" * 1_000_000)
    assert threading.active_count() == 0  # stop


def test_red_with_a_low_recursion_limit():
    limit = sys.getrecursionlimit()
    depth = len(inspect.stack(0))
    sys.setrecursionlimit(depth + 8)
    try:
        assert depth == 0  # stop
    finally:
        sys.setrecursionlimit(limit)
