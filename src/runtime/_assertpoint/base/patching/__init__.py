"""Runs our code inside other modules."""
