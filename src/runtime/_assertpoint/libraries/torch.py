"""PyTorch."""

from __future__ import annotations

from _assertpoint.libraries.facts import Library

LIBRARY = Library(bytecode_readers=(r"torch\.compile",))
