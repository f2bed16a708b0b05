import asyncio
import contextlib
import sys
import tempfile
import threading
import unittest
from unittest import mock

import application
import pytest


def test_assert():
    assert [1] == [  # pause: assert
        2
    ]


def test_pytest_fail():
    pytest.fail("no")  # pause: pytest_fail


def test_mock_assert():
    mock.Mock().assert_called_once_with(1)  # pause: mock_assert


def test_nothing_raised():
    with pytest.raises(KeyError):  # pause: nothing_raised
        pass


def test_wrong_message():
    with pytest.raises(ValueError, match="other"):  # pause: wrong_message
        int("x")


def test_wrong_exception():
    with pytest.raises(KeyError):
        int("x")  # pause: wrong_exception


def test_inside_warns():
    with pytest.warns(UserWarning):
        int("x")  # pause: inside_warns


def test_error_in_application():
    application.divide(1, 0)


def test_assert_in_application():
    application.check_positive(0)


def test_helper_in_conftest(check):
    check(1)


@application.wrapped
def test_error_under_library_wrapper():
    application.divide(1, 0)


@mock.patch("os.getcwd", mock.Mock())
@mock.patch.dict("os.environ", {"A": "1"})
def test_under_mock_decorators():
    assert False  # pause: under_mock_decorators


def test_inside_harmless_managers():
    with mock.patch("os.getcwd"), tempfile.NamedTemporaryFile() as file, threading.Condition():
        with application.tidy(), contextlib.suppress(KeyError), contextlib.ExitStack() as stack:
            stack.enter_context(contextlib.nullcontext())
            assert file.closed  # pause: inside_harmless_managers


def test_handler_that_does_not_match():
    def inner():
        assert False  # pause: handler_that_does_not_match

    try:
        application.attempt(inner, KeyError)
    except (OSError, ValueError):
        pass


def test_handler_that_reraises():
    try:
        assert False  # pause: handler_that_reraises
    except AssertionError:
        print("cleaning up")
        raise


def test_handler_that_wraps():
    try:
        assert False
    except AssertionError as error:
        raise KeyError from error  # pause: handler_that_wraps


def test_last_attempt():
    for attempt in range(3):
        try:
            assert False  # pause: last_attempt
        except AssertionError:
            if attempt == 2:
                raise


def test_kept_and_raised_by_application():
    try:
        assert False  # pause: kept_and_raised_by_application
    except AssertionError as error:
        application.raise_again(error)


def test_kept_and_raised_by_helper():
    def raise_again(error):
        raise error

    try:
        assert False  # pause: kept_and_raised_by_helper
    except AssertionError as error:
        raise_again(error)


def test_manager_that_might_swallow():
    class Picky:
        def __enter__(self):
            pass

        def __exit__(self, kind, error, traceback):
            return kind is KeyError

    with Picky():
        assert False  # pause: manager_that_might_swallow


def test_before_finally():
    try:
        assert False  # pause: before_finally
    finally:
        print("finally")


def test_generator():
    def numbers():
        yield 1
        assert False  # pause: generator

    list(numbers())


def test_coroutine():
    async def inner():
        await asyncio.sleep(0)
        assert False  # pause: coroutine

    async def main():
        await inner()

    asyncio.run(main())


def test_awaited_task():
    async def inner():
        assert False  # pause: awaited_task

    async def main():
        await asyncio.create_task(inner())

    asyncio.run(main())


def test_lambda():
    divide = lambda n: 1 / n  # pause: lambda
    divide(0)


def test_comprehension():
    [1 / n for n in range(1)]  # pause: comprehension


def test_class_level():
    class Thing:
        size = int("x")  # pause: class_level


def test_header_of_a_loop():
    for _ in None:  # pause: header_of_a_loop
        pass


def test_stop_iteration():
    next(iter([]))  # pause: stop_iteration


def test_property():
    class Thing:
        @property
        def value(self):
            return self.missing  # pause: property

    Thing().value


def test_recursion():
    def descend():
        descend()  # pause: recursion

    descend()


def test_system_exit():
    sys.exit(2)  # pause: system_exit


@pytest.mark.xfail(raises=KeyError)
def test_xfail_for_something_else():
    assert False  # pause: xfail_for_something_else


def test_setup(broken_setup):
    pass


def test_teardown(broken_teardown):
    pass


def test_shared_fixture(broken_shared):
    pass


def test_shared_fixture_again(broken_shared):
    pass


def test_unknown_fixture(no_such_fixture):  # post-mortem: unknown_fixture
    pass


class Cases(unittest.IsolatedAsyncioTestCase):
    async def test_async_case(self):
        await asyncio.sleep(0)
        self.assertEqual(1, 2)  # pause: async_case
