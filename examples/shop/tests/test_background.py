"""Plain pytest passes all of these, though something goes wrong in each."""

import asyncio
import io

from shop.billing import audit, instalments
from shop.notifier import Notifier
from shop.orders import Customer
from shop.tracking import dispatch
from shop.warehouse import print_labels


def test_guest_gets_no_mail(shop, guest):
    notifier = Notifier()
    notifier.confirm([shop.place(guest, {"filter": 1})])
    notifier.wait()
    assert notifier.outbox == {}


def test_prints_a_label_for_each_order(shop, cafe):
    shop.place(cafe, {"espresso": 2})
    shop.place(Customer("Café du Parc", "FR"), {"filter": 1})
    assert print_labels(shop.orders, io.BytesIO()) == 2


def test_dispatch_marks_the_order_shipped(shop, cafe):
    async def carrier(number):
        return {"trackingCode": f"PKG-{number}"}

    order = shop.place(cafe, {"espresso": 2})
    asyncio.run(dispatch(order, carrier))
    assert order.status.startswith("shipped")


def check_instalments(order):
    payments = instalments(order.total, 3)
    assert sum(payments) == order.total
    assert len(payments) == 3


def test_instalments_add_up(shop, cafe):
    shop.place(cafe, {"espresso": 2})
    assert audit(shop.orders, check_instalments) == 1
