"""The part of Assertpoint that runs inside Python processes. Standard library only."""
