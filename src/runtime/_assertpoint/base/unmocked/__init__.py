"""Our own imports, locks, threads and copies of modules, which a test's mocks cannot affect."""
