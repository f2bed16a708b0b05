"""Has debugpy read variables as the runtime does, on the Pythons whose `f_locals` can crash."""

from __future__ import annotations

import ast

from _assertpoint.base.inspecting.variables import MISTAKES_CELLS, writable_variables

_READER = "__variables_of__"
#: What debugpy's modules get beside Python's builtins.
BUILTINS = {_READER: writable_variables}


def is_needed_in(source: bytes) -> bool:
    return MISTAKES_CELLS and b".f_locals" in source


def rewrite(source: bytes, path: str) -> ast.Module:
    """debugpy reads `f_locals` in some fifty places, so no single function of it could be replaced."""
    tree: ast.Module = _Rewriter().visit(ast.parse(source, path))
    return tree


class _Rewriter(ast.NodeTransformer):
    def visit_Attribute(self, node: ast.Attribute) -> ast.expr:
        self.generic_visit(node)
        if node.attr != "f_locals" or not isinstance(node.ctx, ast.Load):
            return node
        reader = ast.copy_location(ast.Name(_READER, ast.Load()), node)
        return ast.copy_location(ast.Call(reader, [node.value], []), node)
