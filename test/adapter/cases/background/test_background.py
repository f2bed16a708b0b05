"""A test named `lost` must turn red, and one named `seen` must stay green. All pass under a plain runner."""

import _thread
import asyncio
import concurrent.futures
import contextlib
import logging
import multiprocessing
import multiprocessing.pool
import os
import subprocess
import sys
import threading
import time
import unittest
import warnings
from unittest import mock

context = multiprocessing.get_context(os.environ.get("START_METHOD", "fork"))


def divide(number):
    secret = "kept"
    return 1 / number  # pause: lost_thread, lost_timer, lost_bare_thread


def lose(number):
    secret = "kept"
    raise KeyError(number)  # post-mortem: lost_future, lost_thread_pool, lost_process_future, lost_pool_task, lost_map, lost_process, lost_grandchild, lost_task, lost_callback, lost_threadsafe  # fmt: skip


def check(number):
    assert number == 1  # pause: lost_assert_in_future, lost_assert_in_pool, lost_assert_in_process, seen_expected_assert  # fmt: skip


class Demanding(Exception):
    def __init__(self, code, detail):
        super().__init__(f"{code}: {detail}")
        self.lock = threading.Lock()


def demand():
    raise Demanding(7, "whole")  # post-mortem: lost_unpicklable_exception


def kill_self():
    os.kill(os.getpid(), 9)


def run(worker):
    worker.start()  # post-mortem: lost_killed_process
    worker.join()
    return worker


def start_grandchild():
    run(context.Process(target=lose, args=(1,)))


@contextlib.contextmanager
def pool(kind=context.Pool):
    with kind(1) as workers:
        yield workers
        workers.close()
        workers.join()


def processes():
    return concurrent.futures.ProcessPoolExecutor(1, mp_context=context)


class Threads(unittest.TestCase):
    def test_lost_thread(self):
        run(threading.Thread(target=divide, args=(0,), name="divider"))

    def test_lost_timer(self):
        run(threading.Timer(0, divide, (0,)))

    def test_lost_bare_thread(self):
        ended = threading.Event()
        with mock.patch("sys.unraisablehook", lambda _: ended.set()):
            _thread.start_new_thread(divide, (0,))
            ended.wait()

    def test_seen_by_own_hook(self):
        with mock.patch("threading.excepthook") as hook:
            run(threading.Thread(target=divide, args=(0,)))
        hook.assert_called_once()

    def test_lost_future(self):
        with concurrent.futures.ThreadPoolExecutor() as executor:
            future = executor.submit(lose, 1)
            concurrent.futures.wait([future], return_when="FIRST_EXCEPTION")

    def test_lost_assert_in_future(self):
        with concurrent.futures.ThreadPoolExecutor() as executor:
            executor.submit(check, 2)

    def test_seen_futures(self):
        with concurrent.futures.ThreadPoolExecutor() as executor:
            executor.submit(lose, 1).exception()
            self.assertRaises(KeyError, executor.submit(lose, 1).result)
            self.assertRaises(KeyError, list, executor.map(lose, range(5)))

    def test_lost_thread_pool(self):
        with pool(multiprocessing.pool.ThreadPool) as workers:
            workers.apply_async(lose, (1,))


class Processes(unittest.TestCase):
    def test_lost_process_future(self):
        with processes() as executor:
            executor.submit(lose, 1)

    def test_lost_unpicklable_exception(self):
        with processes() as executor:
            executor.submit(demand)

    def test_seen_process_futures(self):
        with processes() as executor:
            self.assertRaises(KeyError, executor.submit(lose, 1).result)
            first = executor.submit(kill_self)
            # The pool may be broken already.
            with contextlib.suppress(concurrent.futures.BrokenExecutor):
                executor.submit(abs, 1)
        self.assertRaises(concurrent.futures.BrokenExecutor, first.result)

    def test_seen_expected_assert(self):
        with processes() as executor:
            self.assertRaises(AssertionError, executor.submit(check, 2).result)

    def test_lost_pool_task(self):
        with pool() as workers:
            workers.apply_async(lose, (1,))

    def test_lost_map(self):
        with pool() as workers:
            workers.map_async(lose, [1])

    def test_lost_assert_in_pool(self):
        with pool() as workers:
            workers.apply_async(check, (2,))

    def test_lost_unpicklable_argument(self):
        with pool() as workers:
            workers.apply_async(abs, (threading.Lock(),))  # post-mortem: lost_unpicklable_argument

    def test_lost_unpicklable_result(self):
        with pool() as workers:
            workers.apply_async(threading.Lock)  # post-mortem: lost_unpicklable_result

    def test_seen_pool_tasks(self):
        with pool() as workers:
            self.assertRaises(KeyError, workers.apply_async(lose, (1,)).get)
            self.assertRaises(KeyError, workers.apply, lose, (1,))
            self.assertRaises(KeyError, workers.map, lose, range(3))
            self.assertRaises(KeyError, list, workers.imap(lose, range(3)))
            workers.apply_async(lose, (1,), error_callback=repr)
            result = workers.apply_async(lose, (1,))
        self.assertFalse(result.successful())

    def test_lost_process(self):
        run(context.Process(target=lose, args=(1,), name="loser"))

    def test_lost_assert_in_process(self):
        run(context.Process(target=check, args=(2,)))

    def test_lost_killed_process(self):
        run(context.Process(target=kill_self))

    def test_lost_grandchild(self):
        self.assertEqual(run(context.Process(target=start_grandchild)).exitcode, 0)

    def test_seen_processes(self):
        self.assertEqual(run(context.Process(target=lose, args=(1,))).exitcode, 1)
        sleeper = context.Process(target=time.sleep, args=(60,))
        sleeper.start()
        sleeper.terminate()
        sleeper.join()


class Tasks(unittest.IsolatedAsyncioTestCase):
    async def lose(self):
        lose(1)

    async def test_lost_task(self):
        self.kept = asyncio.create_task(self.lose(), name="forgotten")
        await asyncio.wait([self.kept])

    async def test_lost_callback(self):
        asyncio.get_running_loop().call_soon(lose, 1)
        await asyncio.sleep(0)

    async def test_lost_threadsafe(self):
        future = asyncio.run_coroutine_threadsafe(self.lose(), asyncio.get_running_loop())
        await asyncio.to_thread(concurrent.futures.wait, [future])

    async def test_seen_tasks(self):
        with self.assertRaises(KeyError):
            await asyncio.create_task(self.lose())
        with self.assertRaises(KeyError):
            await asyncio.to_thread(lose, 1)
        (task,), _ = await asyncio.wait([asyncio.create_task(self.lose())])
        task.exception()

    async def test_seen_by_own_loop_handler(self):
        asyncio.get_running_loop().set_exception_handler(lambda loop, context: None)
        asyncio.get_running_loop().call_soon(lose, 1)
        self.kept = asyncio.create_task(self.lose())
        await asyncio.wait([self.kept])


class Evidence(unittest.TestCase):
    def test_seen_subprocess(self):
        child = subprocess.run([sys.executable, "-c", "raise KeyError('child')"], capture_output=True)
        self.assertEqual(child.returncode, 1)

    def test_seen_log(self):
        try:
            lose(1)
        except KeyError:
            logging.getLogger("shop").exception("could not")

    def test_seen_unraisable(self):
        class Thing:
            def __del__(self):
                lose(1)

        Thing()

    def test_seen_warning(self):
        warnings.warn("old", DeprecationWarning)
