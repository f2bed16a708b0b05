"""nose2."""
