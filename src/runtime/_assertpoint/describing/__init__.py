"""Turns an exception into data."""
