import sys

lazy import not_installed
lazy from json import JSONDecodeError, loads

if sys.platform:
    lazy import not_installed_either


class Quiet:
    def __enter__(self):
        pass

    def __exit__(self, *error):
        return False


def test_caught_by_a_lazy_name():
    try:
        loads("{")
    except JSONDecodeError:
        pass


def test_red():
    with Quiet():
        assert {**each for each in [{1: 2}]} == {}  # stop
