"""Foresees whether an exception will be handled or will fail something."""
