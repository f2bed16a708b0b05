"""Records the calls, lines and values of the user's code. The adapter keeps the log, and serves the past."""
