import unittest


def setUpModule():
    raise OSError  # pause: set_up_module


class Module(unittest.TestCase):
    def test_set_up_module(self):
        pass
