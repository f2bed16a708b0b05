"""Captures exceptions in threads, worker processes and tasks."""
