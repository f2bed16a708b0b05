"""Orders and stock for a small coffee roastery. Money is in cents."""
