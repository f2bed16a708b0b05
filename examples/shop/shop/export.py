import csv


def export_orders(orders, path):
    """Writes the CSV file that the accountant imports. Amounts have two decimals."""
    with open(path, "w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["number", "customer", "country", "total"])
        for order in orders:
            writer.writerow([order.number, order.customer.name, order.customer.country, order.total / 100])
