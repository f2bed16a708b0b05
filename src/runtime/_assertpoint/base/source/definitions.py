"""Finds the source of a running function, as a syntax tree."""

from __future__ import annotations

import ast
from types import CodeType

from _assertpoint.base.source import versions
from _assertpoint.base.source.excerpts import statement_in


def definition_of(code: CodeType) -> ast.FunctionDef | None:
    """None for a lambda, a coroutine, a function on one line, and code without a source."""
    earlier = versions.earlier_version_of(code)
    source = earlier.source if earlier else versions.source_of(code.co_filename)
    found = statement_in(code.co_filename, source, code.co_firstlineno)
    return found if isinstance(found, ast.FunctionDef) and found.name == code.co_name else None
