"""Loans and fines for a lending library."""
