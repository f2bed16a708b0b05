"""Our own imports, locks, threads and copies of modules, which no mock of a test's can reach."""
