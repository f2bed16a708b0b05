import pytest

from shop.pricing import invoice, line_price
from shop.shipping import rate_for


@pytest.mark.parametrize(
    ("quantity", "expected"),
    [(1, 900), (9, 8100), (10, 8550), (20, 17100)],
)
def test_bulk_discount(catalog, quantity, expected):
    assert line_price(catalog["filter"], quantity) == expected


@pytest.mark.parametrize(("country", "rate"), [("DE", 400), ("FR", 700), ("JP", 1500)])
def test_shipping_rate(country, rate):
    assert rate_for(country) == rate


def test_invoice_adds_tax_and_shipping(shop, cafe):
    order = shop.place(cafe, {"espresso": 2})
    assert invoice(order)["charges"] == {"discount": 0, "shipping": 400, "tax": 500}


def test_invoice_with_a_coupon(shop, cafe):
    order = shop.place(cafe, {"espresso": 2, "grinder": 1}, coupon="WELCOME")
    bill = invoice(order)
    assert bill == {
        "lines": {"espresso": 2500, "grinder": 4800},
        "charges": {"discount": -730, "shipping": 800, "tax": 1314},
        "total": 8684,
    }
