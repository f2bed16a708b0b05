"""A failure in or under a task group pauses on its own line, while the group is still open."""

import contextlib

import anyio
import pytest
import trio

backends = pytest.mark.parametrize("backend", ["asyncio", "trio"])


async def fail():
    raise KeyError("expected")


def test_red_trio_child():
    async def child(total):
        await trio.sleep(0)
        assert total == 2  # stop

    async def main():
        with trio.move_on_after(60):
            async with trio.open_nursery() as nursery:
                nursery.start_soon(child, 1)
                await trio.sleep_forever()

    trio.run(main)


def test_red_anyio_grandchild():
    async def child(total):
        assert total == 2  # stop

    async def parent():
        async with anyio.create_task_group() as group:
            group.start_soon(child, 1)

    async def main():
        async with anyio.create_task_group() as group:
            group.start_soon(parent)

    anyio.run(main)


def test_red_anyio_on_trio():
    async def child(total):
        assert total == 2  # stop

    async def main():
        with anyio.fail_after(60):
            async with anyio.create_task_group() as group:
                group.start_soon(child, 1)

    anyio.run(main, backend="trio")


def test_red_behind_a_group():
    async def child(total):
        assert total == 2  # stop

    async def main():
        try:
            async with trio.open_nursery() as nursery:
                nursery.start_soon(child, 1)
        except OSError:
            pass

    trio.run(main)


@backends
def test_group_that_is_expected(backend):
    async def main():
        with pytest.raises(Exception, match="unhandled|nursery|Exceptions from"):
            async with anyio.create_task_group() as group:
                group.start_soon(fail)

    anyio.run(main, backend=backend)


@backends
def test_group_that_a_generator_catches(backend):
    @contextlib.asynccontextmanager
    async def tolerant():
        try:
            async with anyio.create_task_group() as group:
                yield group
        except Exception:
            pass

    async def main():
        async with tolerant() as group:
            group.start_soon(fail)
        async with tolerant() as group:
            group.start_soon(fail)
            await anyio.sleep_forever()

    anyio.run(main, backend=backend)


@backends
def test_failure_before_started(backend):
    async def service(task_status):
        await fail()

    async def main():
        async with anyio.create_task_group() as group:
            with pytest.raises(KeyError):
                await group.start(service)

    anyio.run(main, backend=backend)


@pytest.mark.anyio
async def test_red_under_the_plugin(anyio_backend):
    async def child(total):
        assert total == 2  # stop

    async with anyio.create_task_group() as group:
        group.start_soon(child, 1)


@pytest.fixture
def anyio_backend():
    return "asyncio"
