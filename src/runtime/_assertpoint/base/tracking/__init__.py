"""Which test is running, and for which test each thread and process works."""
