from pathlib import Path

import pytest

from shop.catalog import load_catalog
from shop.orders import Customer, Shop
from shop.stock import Stock


@pytest.fixture
def data():
    return Path(__file__).parent / "data"


@pytest.fixture
def catalog(data):
    return load_catalog(data / "catalog.csv")


@pytest.fixture
def shop(catalog):
    stock = Stock()
    for sku in catalog:
        stock.receive(sku, 20)
    yield Shop(catalog, stock)
    stock.close()


@pytest.fixture
def cafe():
    return Customer("Corner Cafe", "DE", "Cafe@example.com")


@pytest.fixture
def guest():
    return Customer("Guest", "DE")
