"""Recovers the operands of a failed comparison. Nothing is evaluated a second time."""

from __future__ import annotations

import ast
from _thread import get_ident
from contextlib import suppress
from itertools import pairwise
from types import FrameType
from typing import Any

from _assertpoint import protocol
from _assertpoint.base.inspecting.frames import TracebackEntry, identify
from _assertpoint.base.inspecting.names import UNKNOWN, is_a
from _assertpoint.base.inspecting.variables import local_variables
from _assertpoint.base.source import sources, versions
from _assertpoint.base.source.syntax import dotted, spans
from _assertpoint.describing import plain
from _assertpoint.describing.expressions import Values, inside_all
from _assertpoint.describing.operands import describe_operands
from _assertpoint.describing.statements import source_of, statement_at
from _assertpoint.libraries import known
from _assertpoint.libraries.facts import Rule

Operands = tuple[str, Any, Any]

_SYMBOLS = {
    ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=",
    ast.Is: "is", ast.IsNot: "is not", ast.In: "in", ast.NotIn: "not in",
}  # fmt: skip
_CELL_BY_CELL = Rule(equal_nan=False, broadcasts="always")

# By thread: the frame and line of the comparison that pytest explained last.
_explained: dict[int, tuple[int, int, Operands]] = {}


class ComparisonError(AssertionError):
    """Stands for a failure whose operands are known."""

    def __init__(self, message: str, left: object, right: object) -> None:
        super().__init__(message)
        self.operands: Operands = ("==", left, right)


_stand_ins: dict[FrameType, FrameType] = {}


def remember(frame: FrameType, operands: Operands) -> None:
    _explained[get_ident()] = (id(frame), versions.line_now(frame.f_code, frame.f_lineno), operands)


def stands_in(own: FrameType, shown: FrameType) -> None:
    """Notes that an edited statement of `shown` ran in the frame `own`, which has pytest's temporaries."""
    _stand_ins[shown] = own


def forget() -> None:
    _explained.clear()
    _stand_ins.clear()


def describe_comparison(
    exception: BaseException, entries: list[TracebackEntry]
) -> protocol.Comparison | None:
    if is_a(exception, ComparisonError):
        return describe_operands(*vars(exception)["operands"])
    if not entries or not is_a(exception, AssertionError) or plain.is_wanted():
        return None
    # Another release of a library may use different variable names. The failure then has no diff.
    with suppress(Exception):
        return _from_library(entries) or _from_statement(entries)
    return None


def _from_library(entries: list[TracebackEntry]) -> protocol.Comparison | None:
    for index, entry in enumerate(entries):
        function, code = identify(entry.frame), entry.frame.f_code
        parameters = [name for name in code.co_varnames[: code.co_argcount] if name != "self"]
        if function in known.assertions:
            names: Any = parameters[:2]
            described = describe_operands("==", *known.assertions[function](local_variables(entry.frame)))
        elif function in known.comparisons:
            relation, named = known.comparisons[function]
            names, variables = named or parameters[:2], local_variables(entry.frame)
            if not all(name in variables for name in names):
                continue
            described = describe_operands(relation, variables[names[0]], variables[names[1]])
        else:
            continue
        caller = _last_of_user(entries[:index])
        call = caller and _call_at(caller, code.co_name)
        if caller is None or not call or any(isinstance(each, ast.Starred) for each in call.args):
            return described
        given = dict(zip(parameters, call.args, strict=False))
        given.update({each.arg: each.value for each in call.keywords if each.arg})
        return _with_sources(described, caller, [given[name] for name in names if name in given])
    return None


def _last_of_user(entries: list[TracebackEntry]) -> TracebackEntry | None:
    return next((entry for entry in reversed(entries) if sources.is_user(entry.path)), None)


def _call_at(entry: TracebackEntry, name: str) -> ast.Call | None:
    call = getattr(statement_at(entry.path, entry.line), "value", None)
    return call if isinstance(call, ast.Call) and (dotted(call.func) or ("",))[-1] == name else None


def _from_statement(entries: list[TracebackEntry]) -> protocol.Comparison | None:
    entry = _last_of_user(entries)
    statement = entry and statement_at(entry.path, entry.line)
    if entry is None or not statement:
        return None
    frame = _stand_ins.pop(entry.frame, entry.frame)
    if isinstance(statement, ast.Assert) and entry is entries[-1]:
        explained = _explained.pop(get_ident(), None)
        is_this = explained and explained[0] == id(frame) and spans(statement, explained[1])
        operands = explained[2] if explained and is_this else None
        return _from_test(statement.test, entry, Values(statement, frame), operands)
    call = _call_at(entry, "assertTrue")
    if call and call.args and entries[-1].frame.f_code.co_name == "assertTrue":
        return _from_test(call.args[0], entry, Values(statement, entry.frame), None)
    return None


def _from_test(
    test: ast.expr, entry: TracebackEntry, values: Values, explained: Operands | None
) -> protocol.Comparison | None:
    whole = values.false_part(test)
    if whole is None:
        parts = getattr(test, "values", ())
        is_explained = explained and all(isinstance(part, ast.Compare) for part in parts)
        return describe_operands(*explained) if explained and is_explained else None
    part = inside_all(whole)
    if isinstance(part, ast.Call):
        found = values.of_predicate(part)
        return found and _with_sources(describe_operands("==", *found[0]), entry, found[1][:2])
    if not isinstance(part, ast.Compare):
        return None
    links = [
        ((_SYMBOLS[type(operator)], values.of(left), values.of(right)), [left, right])
        for operator, (left, right) in zip(part.ops, pairwise([part.left, *part.comparators]), strict=True)
    ]
    if len(links) > 1:
        links = [link for link in links if explained and _are_same(link[0], explained)]
    if not links:
        return describe_operands(*explained) if explained and part is whole else None
    operator, left, right = explained or links[0][0]
    if left is UNKNOWN or right is UNKNOWN:
        return None
    described = describe_operands(operator, left, right, Rule() if part is whole else _CELL_BY_CELL)
    # Only a table can show which cells made `all` false.
    if part is not whole and not ("trees" in described and "table" in described["trees"]["left"]):
        return None
    return _with_sources(described, entry, links[0][1])


def _are_same(one: Operands, other: Operands) -> bool:
    return one[0] == other[0] and one[1] is other[1] and one[2] is other[2]


def _with_sources(
    described: protocol.Comparison, entry: TracebackEntry, nodes: list[ast.expr]
) -> protocol.Comparison:
    if len(nodes) == 2:
        described["sources"] = {
            "left": source_of(entry.path, nodes[0]),
            "right": source_of(entry.path, nodes[1]),
        }
    return described
