"""Not test code, so it has no guards."""

import contextlib
import functools


def divide(a, b):
    return a / b  # pause: error_in_application, error_under_library_wrapper


def attempt(function, kind=Exception):
    try:
        return function()
    except kind:
        return None


def attempt_quietly(function):
    with contextlib.suppress(AssertionError):
        function()


@contextlib.contextmanager
def ignoring():
    try:
        yield
    except AssertionError:
        pass


@contextlib.contextmanager
def tidy():
    try:
        yield
    finally:
        pass


def attempt_in_generator(function):
    with ignoring():
        function()


def wrapped(function):
    @functools.wraps(function)
    def wrapper(*args, **kwargs):
        with tidy(), open(__file__), contextlib.ExitStack() as stack:
            stack.callback(list)
            try:
                return function(*args, **kwargs)
            except OSError:
                return None

    return wrapper


def raise_again(error):
    raise error


def check_positive(number):
    assert number > 0  # pause: assert_in_application
