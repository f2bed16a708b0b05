"""Libraries test that their exceptions leave no cyclic garbage, so judging one must leave none."""

import contextlib
import gc
import json
import logging
import sqlite3

import trio


@contextlib.contextmanager
def no_garbage():
    gc.collect()
    gc.set_debug(gc.DEBUG_SAVEALL)
    try:
        yield
        gc.collect()
        assert gc.garbage == []
    finally:
        gc.set_debug(0)
        gc.garbage.clear()


def fail(*_):
    raise KeyError


def test_caught_beyond_a_library():
    with no_garbage(), contextlib.suppress(KeyError):
        json.loads("{}", object_hook=fail)


def test_swallowed_by_native_code():
    database = sqlite3.connect(":memory:")
    database.set_trace_callback(fail)
    with no_garbage():
        database.execute("select 1")
    database.close()


def test_logged():
    logger = logging.Logger("own")
    logger.addHandler(logging.NullHandler())
    with no_garbage():
        try:
            fail()
        except KeyError:
            logger.exception("failed")


def test_in_a_nursery():
    async def child():
        fail()

    async def main():
        with no_garbage():
            try:
                async with trio.open_nursery() as nursery:
                    nursery.start_soon(child)
            except Exception:
                pass
            await trio.sleep(0)

    trio.run(main)
