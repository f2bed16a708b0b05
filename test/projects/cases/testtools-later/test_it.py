import unittest

import testtools


class SecondChance(testtools.RunTest):
    def _run_user(self, function, *args, **kwargs):
        try:
            return function(*args, **kwargs)
        except Exception:
            return super()._run_user(function, *args, **kwargs)


class Prices(testtools.TestCase):
    attempts = 0

    def test_expect_failure(self):
        self.expectFailure("later", lambda: self.assertEqual(1, 2))

    @unittest.expectedFailure
    def test_marked(self):
        self.assertEqual(1, 2)

    def test_own_handler(self):
        self.exception_handlers.insert(0, (ConnectionError, self._report_skip))
        raise ConnectionError("no shop")

    @testtools.run_test_with(SecondChance)
    def test_second_time(self):
        self.attempts += 1
        self.assertEqual(2, self.attempts)

    def test_red_own_handler(self):
        def report(case, result, error):
            self._report_failure(case, result, error)

        self.exception_handlers.insert(0, (KeyError, report))
        {}["tea"]  # stop

    def test_red_expectation(self):
        self.expectThat(1, testtools.matchers.Equals(2))  # stop
