from dataclasses import dataclass

from shop.pricing import invoice


@dataclass(frozen=True)
class Customer:
    name: str
    country: str
    email: str | None = None


@dataclass
class Order:
    number: int
    customer: Customer
    items: dict
    coupon: str | None = None
    status: str = "placed"
    total: int = 0
    refunded: int = 0


class Shop:
    def __init__(self, catalog, stock):
        self.catalog = catalog
        self.stock = stock
        self.orders = []

    def place(self, customer, quantities, coupon=None):
        if not quantities:
            raise ValueError("an order needs at least one item")
        items = {self.catalog[sku]: quantity for sku, quantity in quantities.items()}
        order = Order(1001 + len(self.orders), customer, items, coupon)
        order.total = invoice(order)["total"]
        for sku, quantity in quantities.items():
            self.stock.reserve(sku, quantity)
        self.orders.append(order)
        return order

    def cancel(self, order):
        """Puts the goods back and refunds the whole price."""
        for product, quantity in order.items.items():
            self.stock.release(product.sku, quantity)
        order.refunded = sum(invoice(order)["lines"].values())
        order.status = "canceled"
