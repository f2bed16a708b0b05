"""PyTorch."""

from __future__ import annotations

from _assertpoint.libraries.facts import Library

LIBRARY = Library(compilers=(r"torch\.compile",))
