import pytest

from shop.orders import Customer
from shop.stock import OutOfStock


def test_orders_are_numbered(shop, cafe):
    numbers = [shop.place(cafe, {"filter": 1}).number for _ in range(2)]
    assert numbers == [1001, 1002]


def test_placing_reserves_stock(shop, cafe):
    shop.place(cafe, {"espresso": 3})
    assert shop.stock.levels("espresso")["available"] == 17


def test_empty_order_is_refused(shop, cafe):
    with pytest.raises(ValueError, match="at least one item"):
        shop.place(cafe, {})


def test_cannot_order_more_than_there_is(shop, cafe):
    with pytest.raises(OutOfStock):
        shop.place(cafe, {"grinder": 21})


def test_cancelling_refunds_the_order(shop, cafe):
    order = shop.place(cafe, {"espresso": 2})
    shop.cancel(order)
    assert order.status == "cancelled"
    assert order.refunded == order.total
    assert shop.stock.levels("espresso")["available"] == 20


def test_order_to_norway(shop):
    order = shop.place(Customer("Harbour Kiosk", "NO"), {"filter": 4})
    assert order.total == 5220
