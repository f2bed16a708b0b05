"""What a test does on purpose is no lost exception."""

import asyncio
import concurrent.futures
import contextlib
import gc
import io
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import unittest
from os import kill
from unittest import mock

import psutil
import pytest

ways = {
    "imported": lambda pid: kill(pid, signal.SIGKILL),
    "interrupt": lambda pid: os.kill(pid, signal.SIGINT),
    "psutil": lambda pid: psutil.Process(pid).terminate(),
    "command": lambda pid: subprocess.run(f"kill -9 {pid}", shell=True),
    "helper": lambda pid: subprocess.run(
        [sys.executable, "-c", "import os; os.kill(int(input()), 9)"], input=b"%d" % pid
    ),
    "handled": lambda pid: os.kill(pid, signal.SIGUSR1),
}


def serve(ready):
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGUSR1, lambda *_: sys.exit(3))
    ready.send(None)
    ready.recv()


@pytest.mark.parametrize("way", ways)
def test_worker(way):
    ours, theirs = multiprocessing.Pipe()
    worker = multiprocessing.Process(target=serve, args=(theirs,))
    worker.start()
    ours.recv()
    ways[way](worker.pid)
    worker.join()


def test_worker_of_a_pool():
    with concurrent.futures.ProcessPoolExecutor(1) as pool:
        pid = pool.submit(os.getpid).result()
        waiting = pool.submit(signal.pause)
        kill(pid, signal.SIGKILL)
        concurrent.futures.wait([waiting])


def give_up():
    signal.raise_signal(signal.SIGTERM)


def test_red_worker_that_ends_itself():
    worker = multiprocessing.Process(target=give_up)
    worker.start()  # stop
    worker.join()


def lose_a_task():
    async def fail():
        raise KeyError("lost")  # stop

    async def main():
        asyncio.ensure_future(fail())
        await asyncio.sleep(0)

    asyncio.run(main())
    gc.collect()


def test_log_that_is_read(caplog):
    lose_a_task()
    assert "never retrieved" in caplog.messages[0]


def test_red_log_that_is_not_read(caplog):
    lose_a_task()


def test_assert_logs():
    with unittest.TestCase().assertLogs("asyncio"):
        lose_a_task()


def test_mocked_logger():
    with mock.patch("asyncio.base_events.logger") as logger:
        lose_a_task()
    logger.error.assert_called_once()


def test_printed_by_the_default_hook(monkeypatch):
    monkeypatch.setattr(threading, "excepthook", threading.__excepthook__)
    with contextlib.redirect_stderr(io.StringIO()) as printed:
        thread = threading.Thread(target=int, args=("x",))
        thread.start()
        thread.join()
    assert "ValueError" in printed.getvalue()
