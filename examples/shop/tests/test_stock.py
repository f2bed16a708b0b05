import unittest

from shop.stock import OutOfStock, Stock


class StockTest(unittest.TestCase):
    def setUp(self):
        self.stock = Stock()
        self.stock.receive("espresso", 12)

    def tearDown(self):
        self.stock.close()

    def test_deliveries_add_up(self):
        self.stock.receive("espresso", 8)
        self.assertEqual(self.stock.levels("espresso")["shelf"], 20)

    def test_unknown_product_has_no_stock(self):
        self.assertEqual(self.stock.levels("tea")["available"], 0)

    def test_cannot_reserve_twice(self):
        self.stock.reserve("espresso", 10)
        with self.assertRaises(OutOfStock):
            self.stock.reserve("espresso", 10)

    def test_shipping_uses_up_the_reservation(self):
        self.stock.reserve("espresso", 5)
        self.stock.ship("espresso", 5)
        levels = self.stock.levels("espresso")
        self.assertEqual(levels, {"shelf": 7, "reserved": 0, "available": 7})
        self.assertGreaterEqual(levels["available"], 7)
