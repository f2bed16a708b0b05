"""Everything that knows debugpy. It relies on internals of the pinned release."""
