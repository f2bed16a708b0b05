import unittest
from code.m import X


class A(unittest.TestCase):
    def test_a(self):
        self.assertEqual(X, 2)  # stop
