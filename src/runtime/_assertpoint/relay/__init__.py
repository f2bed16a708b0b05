"""Brings the runtime to another machine or into a terminal, and carries its connections over one tunnel."""
