import asyncio

import pytest


def test_red_child():
    async def child(total):
        await asyncio.sleep(0)
        assert total == 2  # stop

    async def main():
        async with asyncio.timeout(60), asyncio.TaskGroup() as group:
            group.create_task(child(1))
            group.create_task(asyncio.sleep(60))

    asyncio.run(main())


def test_child_that_is_expected():
    async def child():
        raise KeyError

    async def main():
        try:
            async with asyncio.TaskGroup() as group:
                group.create_task(child())
        except* KeyError:
            pass

    asyncio.run(main())
    with pytest.raises(ExceptionGroup):
        asyncio.run(in_a_group(child))


async def in_a_group(child):
    async with asyncio.TaskGroup() as group:
        group.create_task(child())
