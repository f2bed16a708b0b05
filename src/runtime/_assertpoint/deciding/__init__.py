"""Decides what happens to one exception: asks the adapter, and pauses."""
