import math

ZONES = {"DE": "home", "AT": "europe", "FR": "europe", "NO": "nordic", "US": "world"}
RATE_PER_KILO = {"home": 400, "europe": 700, "world": 1500}


def shipping_cost(order):
    grams = sum(product.grams * quantity for product, quantity in order.items.items())
    return math.ceil(grams / 1000) * rate_for(order.customer.country)


def rate_for(country):
    zone = ZONES.get(country, "world")
    return RATE_PER_KILO[zone]
