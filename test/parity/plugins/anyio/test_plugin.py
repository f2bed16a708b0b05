import anyio
import pytest


@pytest.mark.anyio
async def test_green():
    async with anyio.create_task_group() as group:
        group.start_soon(anyio.sleep, 0)


@pytest.mark.anyio
async def test_red():
    await anyio.sleep(0)
    assert sorted([2, 1]) == [2, 1]  # pause


@pytest.mark.anyio
async def test_skipped():
    pytest.skip("not today")
