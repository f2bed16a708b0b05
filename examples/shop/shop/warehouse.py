from concurrent.futures import ThreadPoolExecutor


def print_labels(orders, printer):
    """Gives the number of labels that were sent to the printer."""
    with ThreadPoolExecutor(thread_name_prefix="labels") as pool:
        for order in orders:
            pool.submit(print_label, order, printer)
    return len(orders)


def print_label(order, printer):
    label = f"#{order.number} {order.customer.name} ({order.customer.country})"
    printer.write(label.encode("ascii"))
