from concurrent import interpreters
from concurrent.futures import InterpreterPoolExecutor

import pytest


def double(number):
    doubled = number * 2
    return doubled


def test_call():
    def triple(number):
        tripled = number * 3
        return tripled

    interpreter = interpreters.create()
    try:
        assert interpreter.call(triple, 2) == 6
    finally:
        interpreter.close()


def test_pool():
    with InterpreterPoolExecutor(1) as executor:
        assert executor.submit(double, 2).result() == 4
        with pytest.raises(TypeError):
            executor.submit(double, None).result()
