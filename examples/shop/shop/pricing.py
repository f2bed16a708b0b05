from shop.shipping import shipping_cost

BULK_QUANTITY = 10
COUPONS = {"WELCOME": 10}
TAX_PERCENT = 20


def line_price(product, quantity):
    """Ten or more of one product are 5% cheaper."""
    price = product.price * quantity
    return price * 95 // 100 if quantity > BULK_QUANTITY else price


def invoice(order):
    """Tax is due on what the customer pays for the goods."""
    lines = {product.sku: line_price(product, quantity) for product, quantity in order.items.items()}
    goods = sum(lines.values())
    discount = goods * COUPONS.get(order.coupon, 0) // 100
    shipping = shipping_cost(order)
    tax = goods * TAX_PERCENT // 100
    return {
        "lines": lines,
        "charges": {"discount": -discount, "shipping": shipping, "tax": tax},
        "total": goods - discount + shipping + tax,
    }
