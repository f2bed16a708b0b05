"""Wraps the statements of test code, so that a failure can pause while its frame is alive."""
