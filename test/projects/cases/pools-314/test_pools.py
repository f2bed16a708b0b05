import asyncio
import itertools
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest

context = multiprocessing.get_context("spawn")


def check(number):
    if number >= 3:
        raise ValueError(number)


def lose():
    raise KeyError("lost")  # stop


def wait(started):
    started.set()
    time.sleep(60)


@pytest.mark.parametrize("kind", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_buffered_map(kind):
    def numbers():
        for number in itertools.count():
            # So that the later tasks have begun, and cannot be cancelled.
            executor.submit(abs, 0).result()
            yield number

    with kind(1) as executor, pytest.raises(ValueError):
        list(executor.map(check, numbers(), buffersize=3))


def test_red_beside_a_buffered_map():
    with ThreadPoolExecutor(1) as executor, pytest.raises(ValueError):
        for number, _ in enumerate(executor.map(check, range(9), buffersize=2)):
            if number == 0:
                executor.submit(lose)


def test_interrupt():
    started = context.Event()
    worker = context.Process(target=wait, args=(started,))
    worker.start()
    started.wait()
    worker.interrupt()
    worker.join()


@pytest.mark.parametrize("ending", ["terminate_workers", "kill_workers"])
def test_ended_workers(ending):
    executor = ProcessPoolExecutor(2, context)
    executor.submit(abs, 0).result()
    futures = [executor.submit(time.sleep, 60) for _ in range(3)]
    while not futures[0].running():
        time.sleep(0.01)
    getattr(executor, ending)()
    while not all(future.done() for future in futures):
        time.sleep(0.01)


def test_awaited_thread():
    with pytest.raises(ValueError):
        asyncio.run(asyncio.to_thread(check, 3))
