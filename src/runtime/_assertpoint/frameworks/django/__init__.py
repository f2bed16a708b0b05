"""Django's test runner."""
