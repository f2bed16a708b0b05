"""Runs the saved text of a failed statement, for a frame whose code still has the old one."""

from __future__ import annotations

import ast
import sys
from collections.abc import Callable
from types import CellType, FrameType, FunctionType
from typing import Any

from _assertpoint.base.inspecting.variables import local_variables, writable_variables
from _assertpoint.base.patching.planting import codes_in, statement_compilers
from _assertpoint.base.source import versions
from _assertpoint.base.unmocked import isolation
from _assertpoint.edits import frames, running
from _assertpoint.edits.trees import Tree, statements_in

_CO_OPTIMIZED = 1


def edited_statement(frame: FrameType) -> Callable[[], None] | None:
    """None if the frame's own code is as the file has it."""
    statement = frames.edited_statement(frame)
    if statement is None:
        return None
    code = frame.f_code
    # The tree is shared, and pytest's rewriting changes it.
    statement = isolation.standard("copy").deepcopy(statement)
    if code.co_flags & _CO_OPTIMIZED:
        return _as_closure(statement, frame)
    compiled = statement_compilers[code.co_filename](ast.Module([statement], []))
    return lambda: exec(compiled, frame.f_globals, writable_variables(frame))


def _as_closure(statement: ast.stmt, frame: FrameType) -> Callable[[], None]:
    """It gets the frame's variables as cells, whose values go back into the frame afterwards."""
    code = frame.f_code
    names = [
        name
        for name in dict.fromkeys((*code.co_varnames, *code.co_cellvars, *code.co_freevars))
        if name.isidentifier()
    ]
    first = code.co_varnames[0] if code.co_argcount else None
    shared = [name for name in names if name not in (first, "__class__")]
    declared = {"global": _globals_of(frame), "nonlocal": shared}
    lines = [f"{kind} {', '.join(each)}" for kind, each in declared.items() if each]
    # Its first parameter and the class around it serve `super()` and private names.
    text = (
        f"class {_class_of(frame)}:\n"
        f" def outer({', '.join(shared)}):\n"
        f"  def {code.co_name}({first or ''}): {'; '.join([*lines, 'pass'])}"
    )
    module: Any = ast.parse(text)
    module.body[0].body[0].body[0].body.append(statement)
    compiled = codes_in(statement_compilers[code.co_filename](module))
    inner = [each for each in compiled if each.co_name == code.co_name and each.co_firstlineno == 3][0]
    versions.stand_ins.add(inner)

    def run() -> None:
        values = local_variables(frame)
        cells = {name: CellType(values[name]) if name in values else CellType() for name in inner.co_freevars}
        function = FunctionType(inner, frame.f_globals, closure=tuple(cells.values()))
        try:
            function(*([values.get(first)] if first else []))
        finally:
            _write_back(frame, cells, values)

    return run


def _globals_of(frame: FrameType) -> list[str]:
    version = versions.earlier_version_of(frame.f_code)
    body = running.body_of(Tree(version.source), frame.f_code) if version else None
    return [name for each in statements_in(body or []) if isinstance(each, ast.Global) for name in each.names]


def _class_of(frame: FrameType) -> str:
    version = versions.earlier_version_of(frame.f_code)
    assert version is not None
    classes = {node.name for node in Tree(version.source).scopes.values() if isinstance(node, ast.ClassDef)}
    # A class whose name is all underscores mangles nothing.
    return next((name for name, _ in reversed(version.keys[frame.f_code]) if name in classes), "_")


def _write_back(frame: FrameType, cells: dict[str, CellType], before: dict[str, Any]) -> None:
    variables = writable_variables(frame)
    for name, cell in cells.items():
        if cell != CellType() and (name not in before or cell.cell_contents is not before[name]):
            variables[name] = cell.cell_contents
    if sys.version_info < (3, 13):
        ctypes = isolation.standard("ctypes")
        ctypes.pythonapi.PyFrame_LocalsToFast(ctypes.py_object(frame), ctypes.c_int(0))
