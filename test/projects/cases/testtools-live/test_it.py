import contextlib

import testtools
from testtools.matchers import Equals, raises


def broken():
    raise KeyError("tea")


class Prices(testtools.TestCase):
    def test_red_assert(self):
        with contextlib.closing(open(__file__)):
            self.assertEqual(3, 1 + 1)  # stop

    def test_red_matcher(self):
        self.assertThat(1 + 1, Equals(3))  # stop

    def test_red_error(self):
        {}["tea"]  # stop

    def test_red_clean_up(self):
        def clean_up():
            self.fail("left over")  # stop

        self.addCleanup(clean_up)

    def test_expectations(self):
        self.assertRaises(KeyError, broken)
        self.assertThat(broken, raises(KeyError))
        with testtools.ExpectedException(KeyError):
            broken()
        with self.assertRaises(KeyError):
            broken()

    def test_runs_another_case(self):
        class Inner(testtools.TestCase):
            def test_it(self):
                broken()

        result = testtools.TestResult()
        Inner("test_it").run(result)
        self.assertFalse(result.wasSuccessful())


class BrokenSetUp(testtools.TestCase):
    def setUp(self):
        super().setUp()
        {}["shop"]  # stop

    def test_red(self):
        pass
