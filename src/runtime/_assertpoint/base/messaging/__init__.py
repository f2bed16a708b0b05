"""The connection to the adapter."""
