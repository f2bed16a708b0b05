import pytest
import trio


async def test_green(nursery, autojump_clock):
    nursery.start_soon(trio.sleep, 1)
    await trio.sleep(60)
    assert trio.current_time() == 60


async def test_red(nursery, autojump_clock):
    await trio.sleep(60)
    assert trio.current_time() == 0  # pause


async def test_skipped(nursery, autojump_clock):
    pytest.skip("not today")
