import contextlib


def check(price):
    with contextlib.nullcontext():
        if price < 0:
            raise ValueError(price)  # stop
    return price


def total(prices):
    """`price` is the comprehension's own variable, and also a cell of the function."""
    checked = [
        check(price)  # A line of its own gives the recorder a step in here.
        for price in prices
    ]
    price = max(checked)
    return sum(each for each in checked if each <= price)
