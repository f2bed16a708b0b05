import csv
from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True)
class Product:
    sku: str
    price: int
    grams: int


def load_catalog(path):
    with open(path, newline="", encoding="utf-8") as file:
        return {row["sku"]: parse_product(row) for row in csv.DictReader(file)}


def parse_product(row):
    return Product(row["sku"], price=int(Decimal(row["price"]) * 100), grams=int(row["grams"]))
