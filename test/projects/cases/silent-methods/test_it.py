"""A green test has none of its special methods run on the debugger's account."""

import concurrent.futures
import contextlib
import logging
import threading
import warnings

import pytest

calls = []


class Meta(type):
    def __subclasscheck__(cls, other):
        calls.append("subclasscheck")
        return super().__subclasscheck__(other)

    def __instancecheck__(cls, other):
        calls.append("instancecheck")
        return super().__instancecheck__(other)


class Spy:
    def __repr__(self):
        calls.append("repr")
        return "spy"

    __str__ = __repr__

    def __eq__(self, other):
        calls.append("eq")
        return self is other

    __hash__ = object.__hash__

    def __bool__(self):
        calls.append("bool")
        return True

    def __getattr__(self, name):
        calls.append(name)
        raise AttributeError(name)


class Trouble(Spy, Exception):
    pass


class Other(Exception, metaclass=Meta):
    pass


class Old(Spy, Warning):
    pass


class Lazy:
    @property
    def __class__(self):
        calls.append("class")
        return Lazy

    def __enter__(self):
        pass

    def __exit__(self, *_):
        pass


@pytest.fixture(autouse=True)
def silent():
    calls.clear()
    yield
    assert calls == []


def fail(spy):
    raise Trouble(spy)


def test_caught():
    lazy = Lazy()
    try:
        try:
            with lazy, contextlib.nullcontext():
                fail(Spy())
        except Other:
            pass
    except Trouble:
        pass


def test_logged():
    logger, spy = logging.Logger("own"), Spy()
    logger.addHandler(logging.NullHandler())
    try:
        fail(spy)
    except Trouble:
        logger.exception("failed")


def test_warned():
    spy = Spy()
    with warnings.catch_warnings():
        warnings.simplefilter("always")
        warnings.showwarning = lambda *_: None
        warnings.warn(UserWarning("old"), source=spy)


def test_future_that_is_read():
    with concurrent.futures.ThreadPoolExecutor(1) as pool:
        pool.submit(fail, Spy()).exception()


class Marker:
    def __init__(self, path):
        self.path = path

    def __repr__(self):
        self.path.touch()
        return "marker"


def fail_with(marker):
    raise KeyError("expected")


def test_worker_that_is_read(tmp_path):
    with concurrent.futures.ProcessPoolExecutor(1) as pool:
        pool.submit(fail_with, Marker(tmp_path / "mark")).exception()
    assert not (tmp_path / "mark").exists()


def test_thread_that_refuses_attributes():
    class Strict(threading.Thread):
        def __setattr__(self, name, value):
            assert "assertpoint" not in name
            super().__setattr__(name, value)

    thread = Strict()
    thread.start()
    thread.join()
