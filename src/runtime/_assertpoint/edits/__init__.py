"""Swaps saved edits into the running process, or says why that would not be sound."""
