import asyncio
import unittest
from unittest import mock


class Green(unittest.TestCase):
    def test_assert_raises(self):
        with self.assertRaises(AssertionError):
            self.fail()
        self.assertRaises(AssertionError, self.assertEqual, 1, 2)

    def test_skip(self):
        self.skipTest("not today")

    def test_skipped_subtest(self):
        with self.subTest():
            self.skipTest("not today")
        with self.subTest():
            pass

    @unittest.expectedFailure
    def test_expected_failure(self):
        self.fail()

    def test_nested_runner(self):
        class Inner(unittest.TestCase):
            @classmethod
            def tearDownClass(cls):
                raise OSError

            def runTest(self):
                self.fail()

        result = unittest.TestResult()
        unittest.TestSuite([Inner()]).run(result)
        self.assertEqual((len(result.failures), len(result.errors)), (1, 1))


class Red(unittest.TestCase):
    def test_plain_assert(self):
        assert False  # pause: plain_assert

    def test_nothing_raised(self):
        with self.assertRaises(KeyError):  # pause: nothing_raised
            pass

    def test_wrong_exception(self):
        with self.assertRaises(KeyError), self.assertLogs():
            int("x")  # pause: wrong_exception

    def test_subtest(self):
        for number in range(3):
            with self.subTest(number=number):
                self.assertNotEqual(number, 1)  # pause: subtest

    def test_cleanup(self):
        def clean():
            raise OSError  # pause: cleanup

        self.addCleanup(clean)

    def test_builtin_cleanup(self):  # post-mortem: builtin_cleanup
        self.addCleanup(int, "x")

    @mock.patch("os.getcwd")
    def test_patched(self, getcwd):
        getcwd.assert_called()  # pause: patched


class BrokenSetUp(unittest.TestCase):
    def setUp(self):
        raise OSError  # pause: set_up

    def test_set_up(self):
        pass


class BrokenTearDown(unittest.TestCase):
    def tearDown(self):
        raise OSError  # pause: tear_down

    def test_tear_down(self):
        pass


class BrokenSetUpClass(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        raise OSError  # pause: set_up_class

    def test_set_up_class(self):
        pass

    def test_set_up_class_again(self):
        pass


class BrokenTearDownClass(unittest.TestCase):
    @classmethod
    def tearDownClass(cls):
        raise OSError  # pause: tear_down_class

    def test_tear_down_class(self):
        pass


class Asynchronous(unittest.IsolatedAsyncioTestCase):
    async def test_async(self):
        await asyncio.sleep(0)
        self.assertTrue(False)  # pause: async
