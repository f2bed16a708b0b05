"""Clean-ups and native callers can replace or swallow an exception."""

import contextlib
import ctypes
import os
import sqlite3
from typing import Annotated

import pydantic
import pytest


def fail(*_):
    raise KeyError("inner")


def hang_up():
    raise OSError("the line is dead")


def test_finally_that_calls():
    with pytest.raises(OSError):
        try:
            fail()
        finally:
            hang_up()


def test_handler_that_calls_before_it_raises():
    with pytest.raises(OSError):
        try:
            fail()
        except KeyError:
            hang_up()
            raise


def test_closing():
    class Line:
        close = staticmethod(hang_up)

    with contextlib.suppress(OSError), contextlib.closing(Line()):
        fail()


def test_generator_manager():
    @contextlib.contextmanager
    def line():
        try:
            yield
        finally:
            hang_up()

    try:
        with line():
            fail()
    except OSError:
        pass


@pytest.mark.xfail(raises=OSError, strict=True)
def test_marker_for_the_replacement():
    try:
        fail()
    finally:
        hang_up()


def test_sqlite_replaces():
    with contextlib.closing(sqlite3.connect(":memory:")) as database:
        database.create_function("fail", 0, fail)
        with pytest.raises(sqlite3.OperationalError):
            database.execute("select fail()")


def test_sqlite_swallows():
    database = sqlite3.connect(":memory:")
    database.set_trace_callback(fail)
    database.execute("select 1")
    database.close()


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_ctypes_swallows():
    ctypes.CFUNCTYPE(None)(fail)()


def test_library_catches_what_native_code_made():
    def positive(number):
        assert number > 0

    with contextlib.suppress(pydantic.ValidationError):
        pydantic.TypeAdapter(Annotated[int, pydantic.AfterValidator(positive)]).validate_python(0)


def test_forked_child_that_ends_itself():
    def leave():
        os._exit(0)

    if (pid := os.fork()) == 0:
        try:
            fail()
        finally:
            leave()
    assert os.waitpid(pid, 0)[1] == 0


def test_red_under_a_builtin():
    def key(number):
        assert number > 1  # stop

    sorted([1], key=key)


def test_red_behind_sqlite():
    with contextlib.closing(sqlite3.connect(":memory:")) as database:
        database.create_function("fail", 0, fail)
        database.execute("select fail()")  # stop


def test_red_in_a_clean_up_with_another_expectation():
    with pytest.raises(OSError):
        with contextlib.closing(open(__file__)):
            assert False  # stop


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_special_method_under_native_code():
    class Odd:
        def __iter__(self):
            return self

        def __next__(self):
            return 1

        def __getattr__(self, name):
            raise OSError(name)

    def delegate():
        yield from Odd()

    running = delegate()
    next(running)
    running.close()


def test_clause_that_python_refuses():
    with pytest.raises(TypeError):
        try:
            fail()
        except int:
            pass
