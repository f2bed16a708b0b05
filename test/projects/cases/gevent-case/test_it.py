import gevent
from gevent.testing import TestCase


class Shop(TestCase):
    __timeout__ = 600

    def test_red_assert(self):
        gevent.sleep(0)
        self.assertEqual(1 + 1, 3)  # stop

    def test_red_in_time_out(self):
        with gevent.Timeout(600, False):
            {}["tea"]  # stop

    def test_silent_time_out(self):
        with gevent.Timeout(0, False):
            gevent.sleep(600)

    def test_expected_time_out(self):
        with self.assertRaises(gevent.Timeout), gevent.Timeout(0):
            gevent.sleep(600)
