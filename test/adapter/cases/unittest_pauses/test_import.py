LIMIT = int("many")  # pause: test_import
