import pytest

from shop.catalog import Product, load_catalog


@pytest.fixture
def supplier_catalog(data):
    return load_catalog(data / "supplier.csv")


def test_lists_every_product(catalog):
    assert sorted(catalog) == ["espresso", "filter", "grinder"]


def test_prices_are_in_cents(catalog):
    assert catalog["espresso"] == Product("espresso", price=1250, grams=250)


def test_missing_file_is_an_error(data):
    with pytest.raises(FileNotFoundError):
        load_catalog(data / "missing.csv")


def test_reads_the_supplier_list(supplier_catalog):
    assert supplier_catalog["kettle"].grams == 1200
