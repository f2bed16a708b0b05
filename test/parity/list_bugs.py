"""Prints, as JSON, the small changes that could be planted in the given files."""

import ast
import json
import sys

SWAPS = {
    ast.Eq: ast.NotEq, ast.NotEq: ast.Eq, ast.Lt: ast.GtE, ast.Gt: ast.LtE, ast.LtE: ast.Gt,
    ast.GtE: ast.Lt, ast.Is: ast.IsNot, ast.IsNot: ast.Is, ast.In: ast.NotIn, ast.NotIn: ast.In,
    ast.Add: ast.Sub, ast.Sub: ast.Add,
}  # fmt: skip


def changed(node):
    if isinstance(node, ast.Compare) and type(node.ops[0]) in SWAPS:
        return ast.Compare(node.left, [SWAPS[type(node.ops[0])](), *node.ops[1:]], node.comparators)
    if isinstance(node, ast.BinOp) and type(node.op) in SWAPS:
        return ast.BinOp(node.left, SWAPS[type(node.op)](), node.right)
    if isinstance(node, ast.Constant) and type(node.value) is int:
        return ast.Constant(node.value + 1)
    if isinstance(node, ast.Return) and node.value:
        return ast.Return(ast.Constant(None))
    return None


bugs = []
for path in sys.argv[1:]:
    with open(path, "rb") as file:
        functions = [node for node in ast.walk(ast.parse(file.read())) if isinstance(node, ast.FunctionDef)]
    for node in {node: None for function in functions for part in function.body for node in ast.walk(part)}:
        if (new := changed(node)) and node.lineno == node.end_lineno:
            text = ast.unparse(new) if isinstance(new, ast.stmt) else f"({ast.unparse(new)})"
            place = {"line": node.lineno, "start": node.col_offset, "end": node.end_col_offset}
            bugs.append({"path": path, **place, "text": text})
print(json.dumps(bugs))
