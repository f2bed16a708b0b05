def test_imports_and_calls_it():
    import shop

    found = [shop.look_up("tea"), shop.look_up("milk")]
    assert found == [2, None]  # stop
