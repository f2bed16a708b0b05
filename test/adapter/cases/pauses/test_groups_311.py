import asyncio

import pytest


def test_except_star():
    try:
        assert False
    except* AssertionError:
        pass
    try:
        raise ExceptionGroup("both", [KeyError(), ValueError()])
    except* KeyError:
        pass
    except* ValueError:
        pass


def test_task_group_that_is_expected():
    async def main():
        with pytest.raises(ExceptionGroup):
            async with asyncio.TaskGroup():
                assert False

    asyncio.run(main())


def test_except_star_that_does_not_match():
    try:
        assert False  # pause: except_star_that_does_not_match
    except* KeyError:
        pass


def test_rest_of_a_group():
    try:
        raise ExceptionGroup("both", [KeyError(), ValueError()])  # pause: rest_of_a_group
    except* KeyError:
        pass


def test_inside_a_task_group():
    async def main():
        async with asyncio.TaskGroup():
            assert False  # pause: inside_a_task_group

    asyncio.run(main())
