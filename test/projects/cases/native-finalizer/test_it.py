import gc
import io
import types

import pytest

pytestmark = pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")


class Unplugged(io.RawIOBase):
    """The native finalizer of `io` reads `closed`, and drops whatever that raises."""

    device = None

    @property
    def closed(self):
        assert self.device is not None  # stop
        return False


class Stuck(io.RawIOBase):
    def close(self):
        raise OSError("stuck")


class Imitation:
    closed = False

    def readable(self):
        return True

    def flush(self):
        pass

    def close(self):
        raise OSError("stuck")


@pytest.fixture(params=[Unplugged, Stuck, lambda: io.BufferedReader(Imitation())])
def kind(request):
    return request.param


@pytest.fixture
def stream(kind):
    yield kind()


def test_freed_by_pytest(stream):
    pass


def test_freed_by_the_test(kind):
    holder = types.SimpleNamespace(stream=kind())
    holder.stream = None
    streams = [kind(), kind(), kind()]
    streams[0] = None
    del streams[1]
    streams.clear()


def test_freed_by_the_collector(kind):
    stream = kind()
    stream.itself = stream
    del stream
    gc.collect()


def test_red():
    assert Unplugged().closed
