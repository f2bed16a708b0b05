"""An assignment ends the generator that the variable held. Python takes what its closing raises."""

import sys


class Broken:
    def __iter__(self):
        return self

    def __next__(self):
        return 1

    def __getattr__(self, name):
        raise OSError(name)


def delegate():
    yield from Broken()


def test_green(monkeypatch):
    ignored = []
    monkeypatch.setattr(sys, "unraisablehook", ignored.append)
    generator = delegate()
    next(generator)
    generator = None
    assert [each.exc_type for each in ignored] == [OSError]
