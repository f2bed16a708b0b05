from shop.notifier import Notifier


def test_customer_gets_a_confirmation(shop, cafe):
    notifier = Notifier()
    notifier.confirm([shop.place(cafe, {"espresso": 2})])
    notifier.wait()
    assert notifier.outbox[1001]["to"] == "cafe@example.com"


def test_confirms_a_batch_of_orders(shop, cafe, guest):
    shop.place(cafe, {"espresso": 2})
    shop.place(guest, {"filter": 1})
    shop.place(cafe, {"grinder": 1})

    notifier = Notifier()
    notifier.confirm(shop.orders)
    notifier.wait()

    assert notifier.outbox == {
        1001: {"to": "cafe@example.com", "total": 3400},
        1003: {"to": "cafe@example.com", "total": 6160},
    }
