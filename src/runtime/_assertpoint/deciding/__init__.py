"""What becomes of one exception: the question to the adapter, and the pause."""
