/** A project in which 69 tests fail from one bug. */
export const oneBug = {
  'orders.py': `PREFIX = "No."


def label(order):
    number = order["pk"]
    return f"{PREFIX} {number}"
`,
  'test_orders.py': `import pytest

from orders import label


@pytest.fixture(scope="session")
def database():
    with open("database.log", "a") as log:
        log.write("set up\\n")
    return {n: {"id": n, "customer": "Ada"} for n in range(1, 70)}


@pytest.mark.parametrize("n", range(1, 70))
def test_label(database, n):
    order = database[n]
    assert label(order) == f"No. {n}"
`,
};
