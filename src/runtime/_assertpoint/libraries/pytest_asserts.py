"""pytest's assertion rewriting, which keeps the value of each part of an `assert` in a variable."""

from __future__ import annotations

import ast
import sys
from typing import Any

from _assertpoint.base.source.syntax import walk
from _assertpoint.base.unmocked import isolation
from _assertpoint.libraries.facts import Library


def _temporaries(statement: ast.Assert) -> dict[ast.AST, str]:
    """Has the installed pytest rewrite the statement again, since releases number variables differently."""
    rewrite = sys.modules.get("_pytest.assertion.rewrite")
    if rewrite is None:
        return {}
    copy = isolation.standard("copy").deepcopy(statement)
    originals = dict(zip(walk(copy), walk(statement), strict=True))
    names: dict[ast.AST, str] = {}
    rewriter = rewrite.AssertionRewriter("", None, b"")
    visit = rewriter.visit

    def visit_and_note(node: ast.AST) -> Any:
        result = visit(node)
        if node in originals and isinstance(result[0], ast.Name) and result[0].id.startswith("@"):
            names[originals[node]] = result[0].id
        return result

    rewriter.visit = visit_and_note
    visit(copy)
    return names


LIBRARY = Library(temporaries=_temporaries)
