import sqlite3


class OutOfStock(Exception):
    pass


class Stock:
    """What is on the shelves, and how much of it is promised to orders."""

    def __init__(self, path=":memory:"):
        self.db = sqlite3.connect(path)
        self.db.execute("CREATE TABLE IF NOT EXISTS stock (sku TEXT PRIMARY KEY, shelf INT, reserved INT)")

    def close(self):
        self.db.close()

    def levels(self, sku):
        row = self.db.execute("SELECT shelf, reserved FROM stock WHERE sku = ?", (sku,)).fetchone()
        shelf, reserved = row or (0, 0)
        return {"shelf": shelf, "reserved": reserved, "available": shelf - reserved}

    def receive(self, sku, quantity):
        self._change(sku, shelf=quantity)

    def reserve(self, sku, quantity):
        available = self.levels(sku)["available"]
        if quantity > available:
            raise OutOfStock(f"{sku}: {quantity} wanted, {available} available")
        self._change(sku, reserved=quantity)

    def release(self, sku, quantity):
        self._change(sku, reserved=-quantity)

    def ship(self, sku, quantity):
        self._change(sku, shelf=-quantity)

    def _change(self, sku, shelf=0, reserved=0):
        with self.db:
            self.db.execute("INSERT OR IGNORE INTO stock VALUES (?, 0, 0)", (sku,))
            self.db.execute(
                "UPDATE stock SET shelf = shelf + ?, reserved = reserved + ? WHERE sku = ?",
                (shelf, reserved, sku),
            )
