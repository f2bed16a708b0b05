from pytest_bdd import given, parsers, scenarios, then

scenarios("basket.feature")


@given(parsers.parse("a basket of {count:d} apples"), target_fixture="basket")
def basket(count):
    return ["apple"] * count


@then(parsers.parse("it holds {count:d} things"))
def holds(basket, count):
    assert len(basket) == count  # pause
