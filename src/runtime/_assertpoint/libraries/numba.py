"""Numba. Other compilers use the same decorator names."""

from __future__ import annotations

from _assertpoint.libraries.facts import Library

LIBRARY = Library(bytecode_readers=("n?jit", "jitclass", "(gu)?vectorize", "cfunc", "stencil"))
