"""Runs code of ours inside other modules."""
