try:
    import no_such_module
except ImportError:
    no_such_module = None

LIMIT = int("many")  # pause: test_import.py
