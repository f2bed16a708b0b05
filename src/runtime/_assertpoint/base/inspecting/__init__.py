"""Reads frames, variables and objects without running the user's code."""
