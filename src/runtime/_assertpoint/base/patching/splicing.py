"""Compiles a function again, with the `with` blocks that `hooks` needs."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from types import CodeType
from typing import Any

from _assertpoint.base.patching.planting import PLACEHOLDER, codes_in
from _assertpoint.base.source.parsing import no_compiler_warnings, parse_quietly
from _assertpoint.base.source.syntax import SCOPES, blocks_of, first_line, walk

#: Part of a statement's source ("" for the whole body), and the variables that the hook gets.
Site = tuple[str, tuple[str, ...]]

_CO_VARARGS, _CO_VARKEYWORDS = 0x4, 0x8


def splice(source: bytes, code: CodeType, sites: list[Site]) -> CodeType:
    """Raises LookupError if the function is not as the hooks expect."""
    futures, statement = _top_level(source, code)
    function = next((node for node in walk(statement) if _is_source_of(node, code)), None)
    if not isinstance(function, ast.FunctionDef):
        raise LookupError("its source was not found")
    for index, (piece, names) in enumerate(sites):
        _surround(function, piece, names, index)
    with no_compiler_warnings(code.co_filename):
        module = compile(ast.Module([*futures, statement], []), code.co_filename, "exec", dont_inherit=True)
    for each in codes_in(module):
        if _signature(each) == _signature(code):
            return each
    raise LookupError("its source has changed")


def wrapper(code: CodeType, names: tuple[str, ...]) -> CodeType:
    """Builds a replacement for `code` that calls the planted object's `original` inside a `with` block."""
    named = code.co_argcount + code.co_kwonlyargcount
    positional, keywords = code.co_varnames[: code.co_argcount], code.co_varnames[code.co_argcount : named]
    if missing := set(names) - {*positional, *keywords}:
        raise LookupError(f"it has no variable `{min(missing)}`")
    rest = iter(code.co_varnames[named:])
    star = [f"*{next(rest)}"] if code.co_flags & _CO_VARARGS else []
    stars = [f"**{next(rest)}"] if code.co_flags & _CO_VARKEYWORDS else []
    parameters = [*positional, *(star or ["*"] * bool(keywords)), *keywords, *stars]
    if code.co_posonlyargcount:
        parameters.insert(code.co_posonlyargcount, "/")
    arguments = [*positional, *star, *(f"{name}={name}" for name in keywords), *stars]
    variables, free = "".join(f"{name}, " for name in names), ", ".join(code.co_freevars)
    text = (
        f"def outer({free}):\n"
        f" def {code.co_name}({', '.join(parameters)}):\n"
        f"  with {PLACEHOLDER!r}.block(0, {variables}) as ({variables}):\n"
        f"   return {PLACEHOLDER!r}.original({', '.join(arguments)})\n"
        f"  ({free})"
    )
    return codes_in(compile(text, code.co_filename, "exec", dont_inherit=True))[-1]


def _signature(code: CodeType) -> tuple[object, ...]:
    return code.co_name, code.co_firstlineno, code.co_freevars, code.co_varnames[: code.co_argcount]


def _is_source_of(node: ast.AST, code: CodeType) -> bool:
    return isinstance(node, ast.FunctionDef) and (node.name, first_line(node)) == (
        code.co_name,
        code.co_firstlineno,
    )


def _top_level(source: bytes, code: CodeType) -> tuple[list[ast.stmt], ast.stmt]:
    body = parse_quietly(source).body
    futures = [each for each in body if isinstance(each, ast.ImportFrom) and each.module == "__future__"]
    return [*futures], next(
        (each for each in body if code.co_firstlineno <= (each.end_lineno or 0)), body[-1]
    )


def _simple_statements(block: list[ast.stmt]) -> Iterator[tuple[list[ast.stmt], int]]:
    for index, statement in enumerate(block):
        if not (blocks := blocks_of(statement)):
            yield block, index
        for inner in blocks:
            yield from _simple_statements(inner)


def _has_piece(statement: ast.stmt, piece: str) -> bool:
    texts = (str(node.value) for node in walk(statement) if isinstance(node, ast.Constant))
    return piece in ast.unparse(statement) and not any(piece in text for text in texts)


def _surround(function: ast.FunctionDef, piece: str, names: tuple[str, ...], number: int) -> None:
    if piece:
        found = _simple_statements(function.body)
        spans = [
            (block, slice(index, index + 1)) for block, index in found if _has_piece(block[index], piece)
        ]
    else:
        spans = [(function.body, slice(int(ast.get_docstring(function) is not None), None))]
    if not spans:
        raise LookupError(f"it has no statement with `{piece}`")
    for block, span in spans:
        # Any other variable might be unbound at this statement.
        known = {node.arg for node in walk(function.args) if isinstance(node, ast.arg)}
        read = (node for node in walk(block[span][0]) if isinstance(node, ast.Name)) if piece else ()
        if missing := set(names) - known - {node.id for node in read if isinstance(node.ctx, ast.Load)}:
            raise LookupError(f"it has no variable `{min(missing)}`")
        inner = (node for node in walk(function) if isinstance(node, SCOPES) and node is not function)
        # Assigning would make a closure's variable local.
        is_nested = any(block[span][0] in walk(node) for node in inner)
        block[span] = [_with(block[span], names, number, assigns=not is_nested)]


def _with(body: list[ast.stmt], names: tuple[str, ...], number: int, *, assigns: bool) -> ast.stmt:
    line = body[0].lineno
    at: dict[str, Any] = {"lineno": line, "end_lineno": line, "col_offset": 0, "end_col_offset": 0}
    arguments = [ast.Constant(number, **at), *(ast.Name(name, ast.Load(), **at) for name in names)]
    call = ast.Call(
        ast.Attribute(ast.Constant(PLACEHOLDER, **at), "block", ast.Load(), **at), arguments, [], **at
    )
    targets = ast.Tuple([ast.Name(name, ast.Store(), **at) for name in names], ast.Store(), **at)
    return ast.With([ast.withitem(call, targets if assigns else None)], body, **at)
