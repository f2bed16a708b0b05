"""Reads source a second time, without giving its warnings a second time."""

from __future__ import annotations

import ast
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

_NAME = "<parsed again>"


@contextmanager
def no_compiler_warnings(path: str) -> Iterator[None]:
    """Not `catch_warnings`: used by two threads at once, it would leave its filter in place for the test."""
    module = re.compile(re.escape(path.removesuffix(".py")) + r"(\.py)?\Z")
    ours = [("ignore", None, kind, module, 0) for kind in (SyntaxWarning, DeprecationWarning)]
    filters: Any = warnings.filters
    filters[:0] = ours
    try:
        yield
    finally:
        for each in ours:
            with suppress(ValueError):
                filters.remove(each)


def parse_quietly(source: bytes | str) -> ast.Module:
    with no_compiler_warnings(_NAME):
        return ast.parse(source, _NAME)
