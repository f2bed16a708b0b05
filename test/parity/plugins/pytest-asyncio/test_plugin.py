import asyncio

import pytest


@pytest.mark.asyncio
async def test_green():
    assert await asyncio.create_task(asyncio.sleep(0, 1)) == 1


@pytest.mark.asyncio
async def test_red():
    assert await asyncio.sleep(0, 1) == 2  # pause


@pytest.mark.asyncio
async def test_skipped():
    pytest.skip("not today")
