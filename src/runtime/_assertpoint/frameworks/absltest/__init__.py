"""absl's test runner."""
