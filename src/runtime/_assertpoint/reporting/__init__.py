"""Turns an exception into data, and learns from the adapter what to do about it."""
