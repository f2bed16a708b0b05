import doctest
import unittest
from datetime import date, timedelta

from library import loans


class Fines(unittest.TestCase):
    def setUp(self):
        self.due = loans.due_date(date(2025, 3, 3))

    def test_fine_grows_with_the_delay(self):
        for days, cents in [(-2, 0), (0, 0), (3, 60)]:
            with self.subTest(days=days):
                returned = self.due + timedelta(days=days)
                self.assertEqual(loans.fine(self.due, returned), cents)

    def test_fine_is_capped(self):
        self.assertEqual(loans.fine(self.due, date(2026, 1, 1)), loans.HIGHEST_FINE)


def load_tests(loader, tests, pattern):
    tests.addTests(doctest.DocTestSuite(loans))
    return tests
