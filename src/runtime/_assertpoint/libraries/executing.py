"""executing, used by icecream, varname and others. Before Python 3.11 it finds a call by its bytecode."""

from __future__ import annotations

import dis
import sys
from types import CodeType, SimpleNamespace
from typing import Any

from _assertpoint.base import settings
from _assertpoint.base.patching.planting import Planted, codes_in, plain_compilers
from _assertpoint.base.patching.wrapping import Original, around
from _assertpoint.libraries.facts import (
    Library,
)


def _twin(code: CodeType) -> CodeType | None:
    """The same function, compiled without guards."""
    compile_plain = plain_compilers.get(code.co_filename)
    if compile_plain is None or not any(isinstance(constant, Planted) for constant in code.co_consts):
        return None
    codes = codes_in(compile_plain())
    return next(
        (
            each
            for each in codes
            if (each.co_name, each.co_firstlineno) == (code.co_name, code.co_firstlineno)
        ),
        None,
    )


def _offsets(code: CodeType) -> dict[tuple[object, ...], list[int]]:
    """Groups the offsets of equal instructions on the same line. The instructions of guards come last."""
    lines = {offset: line for start, end, line in code.co_lines() for offset in range(start, end, 2)}
    offsets: dict[tuple[object, ...], list[int]] = {}
    for each in dis.get_instructions(code):
        argument = None if each.opcode in (*dis.hasjabs, *dis.hasjrel, *dis.hasconst) else each.argval
        offsets.setdefault((each.opname, argument, lines.get(each.offset)), []).append(each.offset)
    return offsets


def _find_node(original: Original, frame: Any, statements: Any, tree: Any, offset: int, source: Any) -> Any:
    if twin := _twin(frame.f_code):
        plain = _offsets(twin)
        for key, offsets in _offsets(frame.f_code).items():
            if offset in offsets and key in plain:
                offset = plain[key][min(offsets.index(offset), len(plain[key]) - 1)]
                frame = SimpleNamespace(f_code=twin, f_lineno=frame.f_lineno, f_lasti=offset)
                break
    return original(frame, statements, tree, offset, source)


def _hide_guards(module: Any, _: object) -> None:
    if sys.version_info < (3, 11) and settings.options["debug"]:
        around(module, "NodeFinder", _find_node)


LIBRARY = Library(adaptations={"executing.executing": _hide_guards})
