"""The project's modules have the names of some that the debugger needs."""

import unittest


class Case(unittest.TestCase):
    def test_a_red(self):
        self.assertEqual({"long": list(range(50))}, {})  # stop

    def test_b_own_modules(self):
        import ctypes
        import json
        import platform
        import queue

        import pydevd

        self.assertEqual({each.OWN for each in (ctypes, json, platform, pydevd, queue)}, {True})
