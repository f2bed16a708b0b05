"""Makes debugpy read variables as the runtime does, on the Pythons whose `f_locals` can crash."""

from __future__ import annotations

import ast

from _assertpoint.base.inspecting.variables import MISTAKES_CELLS, writable_variables

_READER = "__variables_of__"
#: The names that debugpy's modules get in addition to Python's builtins.
BUILTINS = {_READER: writable_variables}


def is_needed_in(source: bytes) -> bool:
    return MISTAKES_CELLS and b".f_locals" in source


def rewrite(source: bytes, path: str) -> ast.Module:
    """Rewrites each read of `f_locals`. debugpy has about fifty, so replacing one function is not enough."""
    tree: ast.Module = _Rewriter().visit(ast.parse(source, path))
    return tree


class _Rewriter(ast.NodeTransformer):
    def visit_Attribute(self, node: ast.Attribute) -> ast.expr:
        self.generic_visit(node)
        if node.attr != "f_locals" or not isinstance(node.ctx, ast.Load):
            return node
        reader = ast.copy_location(ast.Name(_READER, ast.Load()), node)
        return ast.copy_location(ast.Call(reader, [node.value], []), node)
