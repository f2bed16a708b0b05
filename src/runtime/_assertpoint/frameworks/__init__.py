"""One package for each way of running tests. Each has a `runner` module with a `run`."""
