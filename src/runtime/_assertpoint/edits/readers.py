"""Judges a new name, signature or docstring by who has read its module, class or function already."""

from __future__ import annotations

import ast
import re
import sys
from abc import ABCMeta
from collections.abc import Iterable
from types import CodeType, FunctionType
from typing import Any

from _assertpoint.base.inspecting.names import UNKNOWN, class_attribute, instance_dict, is_a, static_attribute
from _assertpoint.base.source import sources
from _assertpoint.base.source.syntax import dotted
from _assertpoint.base.tracking import session
from _assertpoint.base.unmocked import pristine
from _assertpoint.edits.looks import Looks
from _assertpoint.edits.refusal import RefusalError
from _assertpoint.edits.trees import METHOD_DECORATORS, Function, last_name

_basename = pristine.modules["os.path"].basename
_LISTING = ("dir", "vars", "getmembers")
_ASKING = (*_LISTING, "getattr", "hasattr", "__dict__")
_FINDING_MODULES = ("import_module", "__import__", "modules")
_READING_SIGNATURES = ("signature", "getfullargspec", "__defaults__", "__kwdefaults__")
#: What the runners look for in a test module or class.
_COLLECTED = (
    r"[Tt]est|pytest|load_tests$|runTest$|(async)?([sS]etUp|[tT]earDown)"
    r"|(setup|teardown)(_(module|function|class|method))?$"
)


class Readers:
    """Those of one module. What has been read is refused, and what may have been is added to `doubts`."""

    def __init__(
        self, space: dict[str, Any], looks: Looks, doubts: list[str], going_on: list[CodeType]
    ) -> None:
        self._space, self._looks, self._doubts, self._going_on = space, looks, doubts, going_on
        self._path: str = space["__file__"]

    def check_name(self, name: str, value: object, line: int) -> None:
        looks, space = self._looks, self._space
        if name.startswith("pytest_") or (sources.is_test(self._path) and _is_collected(name, value)):
            raise RefusalError(line, f"`{name}` is new, and the runner has collected this module already.")
        module = sys.modules.get(space["__name__"], UNKNOWN)
        uses = list(looks.uses_of(module))
        takers = [code for code, attribute in uses if attribute in (None, "__dict__")]
        own = looks.naming(("locals", "dir", "vars"), self._path)
        is_exported = "__all__" not in space and not name.startswith("_")
        seen = (
            *(code for code, attribute in uses if attribute == name),
            *looks.importing(name, space),
            *(looks.importing("*", space) if is_exported else ()),
            *(looks.reading(name, self._path) if name in pristine.builtin_names else ()),
            *looks.reading("globals", self._path),
            *(code for code in own if code.co_name == "<module>"),
            *(takers if looks.naming(_ASKING) else ()),
        )
        self._refuse(seen, line, f"the new name `{name}`")
        unsure = (*takers, *looks.naming((*_LISTING, *_FINDING_MODULES)), *looks.quoting(name))
        self._doubt(unsure, f"the new name `{name}`")

    def check_method(self, owner: type, node: ast.ClassDef, name: str, line: int) -> None:
        if name.startswith("test") or (sources.is_test(self._path) and _is_collected(name, None)):
            raise RefusalError(line, f"`{name}` is new, and the runner has collected its class already.")
        if class_attribute(owner, name) is not UNKNOWN:
            self._doubt(self._looks.naming([name]), f"the new method `{name}`")
        self._check_class(owner, node, f"the new method `{name}`")

    def check_signature(self, function: FunctionType, node: Function, *, has_new_parameters: bool) -> None:
        what = f"the new signature of `{node.name}`"
        decorators = [each for each in node.decorator_list if last_name(each) not in METHOD_DECORATORS]
        is_collected = sources.is_test(self._path) and _is_collected(node.name, None)
        is_nested = "<locals>" in function.__qualname__
        if (
            is_collected
            or (has_new_parameters and (decorators or is_nested))
            or any(map(self._reads_signatures, decorators))
        ):
            raise RefusalError(
                node.lineno, f"The signature of `{node.name}` changed, and it has been read already."
            )
        takers = (code for code, _ in self._looks.uses_of(function))
        self._refuse(takers, node.lineno, what)
        if "." not in function.__qualname__:
            module = sys.modules.get(self._space["__name__"], UNKNOWN)
            takers = (code for code, attribute in self._looks.uses_of(module) if attribute is None)
            self._doubt((*takers, *self._looks.naming((*_LISTING, "globals"))), what)

    def check_member(self, owner: type, node: ast.ClassDef, name: str) -> None:
        self._check_class(owner, node, f"the new signature of `{name}`")

    def _check_class(self, owner: type, node: ast.ClassDef, what: str) -> None:
        bases = owner.__mro__[1:]
        is_plain = (
            type(owner) in (type, ABCMeta)
            and all(last_name(each) == "dataclass" for each in node.decorator_list)
            and all(base.__module__ in ("builtins", "abc", "typing") or _is_simple(base) for base in bases)
        )
        if not is_plain:
            self._doubts.append(f"A base or decorator of `{node.name}` may have looked for {what}.")
        users = (code for code, _ in self._looks.uses_of(owner))
        self._doubt((*users, *self._looks.naming((*_LISTING, "__subclasses__"))), what)

    def _reads_signatures(self, decorator: ast.expr) -> bool:
        """A library's is taken to. Those of the standard library only pass the arguments on."""
        first, *rest = dotted(decorator.func if isinstance(decorator, ast.Call) else decorator) or ("",)
        value = self._space.get(first, UNKNOWN)
        for attribute in rest:
            value = static_attribute(value, attribute)
        if type(value) is not FunctionType:
            return True
        path = value.__code__.co_filename
        if sources.is_user(path):
            return bool(self._looks.naming(_READING_SIGNATURES, path))
        return not sources.is_standard(path)

    def _refuse(self, codes: Iterable[CodeType], line: int, what: str) -> None:
        for code in codes:
            if not any(code is each for each in self._going_on):
                raise RefusalError(line, f"{_name_of(code)} has run already, and would have seen {what}.")
            # It is paused, perhaps for want of just this.
            self._doubt([code], what)

    def _doubt(self, codes: Iterable[CodeType], what: str) -> None:
        if code := next(iter(codes), None):
            self._doubts.append(f"{_name_of(code)} has run already, and may have looked for {what}.")


def _name_of(code: CodeType) -> str:
    file = str(_basename(code.co_filename))
    return file if code.co_name.startswith("<") else f"`{code.co_name}` in {file}"


def _is_simple(base: type) -> bool:
    path = static_attribute(sys.modules.get(base.__module__, UNKNOWN), "__file__")
    return type(path) is str and sources.is_user(path) and "__init_subclass__" not in vars(base)


def _is_collected(name: str, value: object) -> bool:
    collector = getattr(session.test.item, "parent", None)
    by_configuration = (getattr(collector, each, None) for each in ("funcnamefilter", "classnamefilter"))
    return bool(
        re.match(_COLLECTED, name)
        or any(matches(name) for matches in by_configuration if matches)
        or (is_a(value, type) and static_attribute(value, "failureException") is not UNKNOWN)
        or not {"_pytestfixturefunction", "_fixture_function_marker"}.isdisjoint(instance_dict(value))
    )
