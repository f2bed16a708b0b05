import csv

from shop.export import export_orders


def test_export_starts_with_a_header(tmp_path):
    export_orders([], tmp_path / "orders.csv")
    assert (tmp_path / "orders.csv").read_text() == "number,customer,country,total\n"


def test_export_has_a_row_for_each_order(shop, cafe, guest, tmp_path):
    shop.place(cafe, {"espresso": 2})
    shop.place(guest, {"filter": 1})
    export_orders(shop.orders, tmp_path / "orders.csv")

    with open(tmp_path / "orders.csv", newline="") as report:
        rows = csv.reader(report)
        next(rows)
        first = next(rows)
        assert first == ["1001", "Corner Cafe", "DE", "34.00"]
        assert len(list(rows)) == 1
