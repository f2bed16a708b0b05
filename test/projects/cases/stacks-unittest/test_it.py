import sys
import traceback
import unittest


def strangers():
    paths = [frame.f_code.co_filename for frame, _ in traceback.walk_stack(sys._getframe())]
    return [path for path in paths if "_assertpoint" in path or "launch.py" in path]


seen = []


def setUpModule():
    seen.extend(strangers())


class Case(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        seen.extend(strangers())

    def test_phases(self):
        self.assertEqual(seen + strangers(), [])
