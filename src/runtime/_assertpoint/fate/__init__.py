"""Predicts an exception's fate: whether it will be handled, or will fail a test, a thread or a job."""
