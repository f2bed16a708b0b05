import asyncio
import collections
import contextlib
import gc
import json
import sys
import unittest
import weakref
from unittest import mock

import application
import pytest
from pytest import raises as expect


def fail():
    assert False


def test_raises():
    with pytest.raises(AssertionError, match=""):
        fail()


def test_aliased_raises():
    with expect((KeyError, ZeroDivisionError)):
        application.divide(1, 0)


def test_raises_kept_in_a_variable():
    managers = {"key": pytest.raises(AssertionError)}
    with managers["key"]:
        fail()


def test_raises_around_a_second_item():
    with pytest.raises(OSError), open("/no/such/file"):
        pass


def test_callable_raises(recwarn):
    pytest.raises(AssertionError, fail)


def test_callable_assert_raises():
    unittest.TestCase().assertRaises(AssertionError, fail)
    with unittest.TestCase().assertRaisesRegex(ValueError, "invalid"):
        int("x")


def test_suppress():
    with contextlib.suppress(AssertionError):
        fail()


def test_own_swallowing_manager():
    class Swallow:
        __slots__ = ()

        def __enter__(self):
            pass

        def __exit__(self, kind, error, traceback):
            return kind is AssertionError

    with Swallow():
        fail()


def test_manager_that_translates():
    class Translate:
        def __enter__(self):
            pass

        def __exit__(self, kind, error, traceback):
            raise TimeoutError from error

    with pytest.raises(TimeoutError), Translate():
        fail()


def test_generator_manager():
    with application.ignoring():
        fail()


def test_decorating_manager():
    application.ignoring()(fail)()


def test_exit_stack():
    with contextlib.ExitStack() as stack:
        stack.enter_context(pytest.raises(AssertionError))
        fail()
    with contextlib.ExitStack() as stack:
        stack.push(lambda *error: True)
        fail()


def test_mock_as_manager():
    manager = mock.MagicMock()
    manager.__exit__.return_value = True
    with manager:
        fail()


def test_handlers_in_callers():
    application.attempt(fail)
    application.attempt(fail, (KeyError, AssertionError))
    application.attempt_quietly(fail)
    application.attempt_in_generator(fail)


def test_retry_loop():
    for attempt in range(3):
        try:
            assert attempt == 2
            break
        except AssertionError:
            if attempt == 2:
                raise


def test_computed_handler():
    try:
        fail()
    except [AssertionError][0]:
        pass


def test_finally_that_breaks():
    for _ in range(1):
        try:
            fail()
        finally:
            break


def test_reraised_then_caught():
    with pytest.raises(KeyError):
        try:
            fail()
        except AssertionError as error:
            raise KeyError from error


def test_handler_in_the_standard_library():
    class Table(collections.abc.Mapping):
        __iter__ = __len__ = None

        def __getitem__(self, key):
            raise KeyError(key)

    assert Table().get("key") is None


def test_hasattr():
    def hidden(self):
        raise AttributeError

    class Thing:
        other = property(hidden)

        @property
        def value(self):
            return self.helper()

        def helper(self):
            raise AttributeError

        def __getattr__(self, name):
            raise AttributeError(name)

    assert not any(hasattr(Thing(), name) for name in ("value", "other", "missing"))


def test_iteration():
    class Sequence:
        def __getitem__(self, index):
            return [1, 2][index]

    class Iterator:
        def __iter__(self):
            return self

        def __next__(self):
            raise StopIteration

    def stop():
        raise StopIteration

    assert [*Sequence(), *Iterator(), *iter(stop, None)] == [1, 2]


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_finalizers():
    class Thing:
        def __del__(self):
            fail()

    def callback(reference):
        fail()

    def generator():
        try:
            yield
        finally:
            fail()

    reference = weakref.ref(Thing(), callback)
    next(generator())
    gc.collect()


def test_generator_closed_and_thrown_into():
    def generator():
        try:
            yield
        except KeyError:
            yield

    running = generator()
    next(running)
    running.throw(KeyError())
    running.close()


def test_coroutines():
    async def failing():
        fail()

    async def main():
        sleeper = asyncio.ensure_future(sleep())
        await asyncio.gather(failing(), return_exceptions=True)
        sleeper.cancel()
        with pytest.raises(AssertionError):
            await asyncio.create_task(failing())

    async def sleep():
        await asyncio.sleep(60)

    asyncio.run(main())
    with pytest.raises(AssertionError):
        asyncio.run(failing())


def test_lambda_and_comprehension():
    with pytest.raises(AssertionError):
        [(lambda: fail())() for _ in range(1)]


def test_recursion():
    def descend():
        descend()

    with pytest.raises(RecursionError):
        descend()


def test_system_exit():
    with pytest.raises(SystemExit):
        sys.exit(2)


def test_fixture_requested_inside_raises(request):
    with pytest.raises(LookupError):
        request.getfixturevalue("looked_up")


def test_nested_runner():
    class Inner(unittest.TestCase):
        def runTest(self):
            with self.subTest():
                fail()
            fail()

    result = unittest.TestResult()
    unittest.TestSuite([Inner()]).run(result)
    assert len(result.failures) == 2


def test_handled_exception_keeps_nothing_alive():
    class Thing:
        pass

    thing, kind = Thing(), json.JSONDecodeError
    reference = weakref.ref(thing)
    try:
        json.loads("{")
    except kind:
        pass
    del thing
    assert reference() is None


def test_skip():
    pytest.skip("not today")


def test_importorskip():
    pytest.importorskip("no_such_module")


def test_skip_from_handler():
    try:
        fail()
    except AssertionError:
        pytest.skip("flaky")
        raise


def test_imperative_xfail():
    pytest.xfail("known")


@pytest.mark.xfail(raises=AssertionError)
def test_marked_xfail():
    fail()


def test_marked_xfail_while_running(request):
    request.applymarker(pytest.mark.xfail)
    fail()


class Marked(unittest.TestCase):
    @unittest.expectedFailure
    def test_expected_failure(self):
        fail()
