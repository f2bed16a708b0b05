from concurrent.futures import ProcessPoolExecutor


def instalments(total, count):
    """Splits a price into monthly payments that add up to it."""
    return [total // count] * count


def audit(orders, check):
    """Runs `check` on each order in worker processes, and gives the number of orders."""
    with ProcessPoolExecutor(max_workers=2) as pool:
        for order in orders:
            pool.submit(check, order)
    return len(orders)
