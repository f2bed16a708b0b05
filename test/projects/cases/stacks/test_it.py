"""No frame of the debugger's lies on a stack that test code can walk."""

import _thread
import asyncio
import concurrent.futures
import linecache
import logging
import multiprocessing
import multiprocessing.pool
import os
import subprocess
import sys
import threading
import traceback
import unittest
import warnings

import pytest


def strangers(*_):
    frames = [frame for frame, _ in traceback.walk_stack(sys._getframe())]
    names = [f"{frame.f_globals.get('__name__')} {frame.f_code.co_filename}" for frame in frames]
    return [name for name in names if "_assertpoint" in name or "launch.py" in name or "debugpy" in name]


AT_IMPORT = strangers()


def test_red_first():
    assert strangers() == ["so that the debugger is loaded for the rest"]  # stop


def test_import_and_body():
    assert (AT_IMPORT, strangers()) == ([], [])


def test_log_handler():
    seen = []
    handler = logging.Handler()
    handler.emit = lambda record: seen.append(strangers())
    logger = logging.Logger("own")
    logger.addHandler(handler)
    logger.error("one", exc_info=KeyError())
    assert seen == [[]]


def test_warning():
    seen = []
    with warnings.catch_warnings():
        warnings.simplefilter("always")
        warnings.showwarning = lambda *_: seen.append(strangers())
        warnings.warn("old")
    assert seen == [[]]


def test_threads():
    seen, ended = [], threading.Event()
    thread = threading.Thread(target=lambda: seen.append(strangers()))
    thread.start()
    thread.join()
    _thread.start_new_thread(lambda: (seen.append(strangers()), ended.set()), ())
    ended.wait()
    assert seen == [[], []]
    assert not [name for name in vars(thread) if "assertpoint" in name]


def test_thread_hook(monkeypatch):
    seen = []
    monkeypatch.setattr(threading, "excepthook", lambda _: seen.append(strangers()))
    thread = threading.Thread(target=int, args=("x",))
    thread.start()
    thread.join()
    assert seen == [[]]


def test_future_callback():
    seen, future = [], concurrent.futures.Future()
    future.add_done_callback(lambda _: seen.append(strangers()))
    future.set_exception(KeyError())
    assert seen == [[]]


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_pools(method):
    context = multiprocessing.get_context(method)
    with concurrent.futures.ThreadPoolExecutor(1) as threads:
        assert threads.submit(strangers).result() == []
    with concurrent.futures.ProcessPoolExecutor(1, mp_context=context) as processes:
        assert processes.submit(strangers).result() == []
    for kind in (context.Pool, multiprocessing.pool.ThreadPool):
        with kind(1) as pool:
            assert pool.map(strangers, [1]) == [[]]


def test_loop_handler():
    async def main():
        loop, seen = asyncio.get_running_loop(), []
        loop.set_task_factory(
            lambda loop, coro, **kw: seen.append(strangers()) or asyncio.Task(coro, loop=loop)
        )
        await loop.create_task(asyncio.sleep(0))
        loop.set_task_factory(None)
        return seen

    assert asyncio.run(main()) == [[]]


def test_traceback_of_a_missing_program():
    with pytest.raises(FileNotFoundError) as caught:
        subprocess.run(["/no/such/program"])
    assert not [entry for entry in caught.traceback if "_assertpoint" in str(entry.path)]


def test_modules_threads_and_environment():
    assert not [name for name in sys.modules if "pydev" in name or "debugpy" in name]
    assert not [entry for entry in sys.path if "debugpy" in entry or entry.endswith("runtime")]
    assert [thread.name for thread in threading.enumerate()] == ["MainThread"]
    assert sys.modules["__main__"].__spec__.name.endswith(".__main__")
    assert sys.orig_argv[1:3] == ["-m", "pytest"]
    assert "<string>" not in linecache.cache
    show = "import os; print([n for n in os.environ if 'ASSERTPOINT_CH' in n or 'PYDEVD' in n], os.getenv('PYTHONPATH'))"
    for options in ([], ["-X", "utf8", "-W", "error", "-I"], ["-S"]):
        printed = subprocess.check_output([sys.executable, *options, "-c", show], text=True)
        assert printed == f"[] {os.getenv('PYTHONPATH')}\n"


class Case(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.seen = strangers()

    def setUp(self):
        self.seen += strangers()
        self.addCleanup(lambda: self.assertEqual(strangers(), []))

    def test_phases(self):
        self.assertEqual(self.seen + strangers(), [])
