"""Finds the values that the parts of a statement had, without evaluating any of them again."""

from __future__ import annotations

import ast
import sys
from functools import reduce
from types import FrameType
from typing import Any

from _assertpoint.base.inspecting.names import UNKNOWN, Scope, class_attribute, static_attribute
from _assertpoint.base.inspecting.variables import local_variables
from _assertpoint.base.source.syntax import dotted
from _assertpoint.libraries import known
from _assertpoint.libraries.facts import Compared


class Values:
    def __init__(self, statement: ast.stmt, frame: FrameType) -> None:
        self._scope = Scope.of(frame)
        self._kept: dict[ast.AST, Any] = {}
        if isinstance(statement, ast.Assert):
            variables = local_variables(frame)
            for temporaries in known.temporaries:
                names = temporaries(statement).items()
                self._kept.update({node: variables[name] for node, name in names if name in variables})

    def of(self, node: ast.expr) -> Any:
        """Returns UNKNOWN if the value was not kept anywhere."""
        if node in self._kept:
            return self._kept[node]
        try:
            return ast.literal_eval(node)
        except (ValueError, TypeError):
            value = self._scope.resolve(dotted(node.target if isinstance(node, ast.NamedExpr) else node))
            is_descriptor = isinstance(node, ast.Attribute) and hasattr(type(value), "__get__")
            return UNKNOWN if is_descriptor else value

    def false_part(self, test: ast.expr) -> ast.expr | None:
        """Returns the operand of `a and b` that was false."""
        if not (isinstance(test, ast.BoolOp) and isinstance(test.op, ast.And)):
            return test
        for part in test.values[:-1]:
            # pytest keeps no result for a chain such as `0 < a < 9`.
            value = self.of(part)
            if value is UNKNOWN:
                return None
            if not value:
                return self.false_part(part)
        return self.false_part(test.values[-1])

    def of_predicate(self, call: ast.Call) -> tuple[Compared, list[ast.expr]] | None:
        """For a call such as `allclose(a, b)` or `a.equals(b)`: what it compared, and its arguments."""
        function, nodes = self._scope.resolve(dotted(call.func)), list(call.args)
        predicate = _predicate_for(function)
        if isinstance(call.func, ast.Attribute):
            method = class_attribute(type(self.of(call.func.value)), call.func.attr)
            if of_method := _predicate_for(method):
                predicate, nodes = of_method, [call.func.value, *nodes]
        if predicate is None or any(isinstance(node, ast.Starred) for node in nodes):
            return None
        args = [self.of(node) for node in nodes]
        named = [(each.arg, self.of(each.value)) for each in call.keywords]
        if any(each is UNKNOWN for each in (*args, *(value for _, value in named))):
            return None
        keywords: dict[str, Any] = {}
        for name, value in named:
            keywords.update({name: value} if name else value)
        return predicate(*args, **keywords), nodes


def _predicate_for(function: object) -> Any:
    for (module, name), predicate in known.predicates.items():
        found = reduce(static_attribute, name.split("."), sys.modules.get(module, UNKNOWN))
        if found is function and found is not UNKNOWN:
            return predicate
    return None


def inside_all(test: ast.expr) -> ast.expr:
    """`a == b` for `(a == b).all()`, `all(a == b)` and `np.all(a == b)`."""
    if not isinstance(test, ast.Call):
        return test
    if (dotted(test.func) or ("",))[-1] == "all" and len(test.args) == 1:
        return inside_all(test.args[0])
    is_method = isinstance(test.func, ast.Attribute) and test.func.attr == "all"
    return inside_all(test.func.value) if is_method else test  # type: ignore[attr-defined]
