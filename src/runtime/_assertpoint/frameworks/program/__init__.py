"""A plain script."""
