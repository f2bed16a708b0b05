"""Finds what the lasting code of this process has looked at, in the bytecode that has run."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from functools import cached_property
from itertools import pairwise
from types import CodeType, ModuleType
from typing import Any

from _assertpoint.base.inspecting.names import is_a, static_attribute
from _assertpoint.base.source import versions
from _assertpoint.base.tracking import lasting
from _assertpoint.base.unmocked import isolation
from _assertpoint.edits.codes import modules

_CO_OPTIMIZED = 1
_VARIABLES, _ATTRIBUTES = ("LOAD_NAME", "LOAD_GLOBAL"), ("LOAD_ATTR", "LOAD_METHOD")


class Looks:
    """It knows of none before Python 3.12."""

    @cached_property
    def _codes(self) -> list[CodeType]:
        codes = [run.code for run in list(lasting.runs.values())]
        for code in codes:
            # The bodies of classes have run with the code around them.
            inner = (each for each in code.co_consts if type(each) is CodeType)
            codes += (each for each in inner if not each.co_flags & _CO_OPTIMIZED)
        return codes

    @cached_property
    def _spaces(self) -> dict[str, dict[str, Any]]:
        return {path: space for path, space in modules().items() if path in versions.loaded}

    def naming(self, names: Collection[str], path: str | None = None) -> list[CodeType]:
        """The code that has one of these as a variable or an attribute."""
        wanted = set(names)
        codes = (code for code in self._codes if path in (None, code.co_filename))
        return [code for code in codes if not wanted.isdisjoint(code.co_names)]

    def quoting(self, name: str) -> list[CodeType]:
        return [code for code in self._codes if any(type(c) is str and c == name for c in code.co_consts)]

    def reading(self, name: str, path: str) -> list[CodeType]:
        """The code of that file which reads this variable."""
        return [
            code
            for code in self.naming([name], path)
            if any(each.opname in _VARIABLES and each.argval == name for each in _instructions(code))
        ]

    def uses_of(self, target: object) -> Iterator[tuple[CodeType, str | None]]:
        """Each with the attribute that it takes, or None if it takes the object itself."""
        spaces = self._spaces
        names = {name for space in spaces.values() for name, each in list(space.items()) if each is target}
        for code in self.naming(names):
            value = None
            for one, following in pairwise(_instructions(code)):
                if one.opname in _VARIABLES:
                    value = spaces.get(code.co_filename, {}).get(one.argval)
                elif one.opname in _ATTRIBUTES and is_a(value, ModuleType):
                    value = static_attribute(value, one.argval)
                else:
                    value = None
                if value is target:
                    yield code, following.argval if following.opname in _ATTRIBUTES else None

    def importing(self, name: str, space: dict[str, Any]) -> Iterator[CodeType]:
        """The code that has `from module import name`, for any module of that last name."""
        own = str(space.get("__name__")).rpartition(".")[2]
        last_names = (own, "") if "__path__" in space else (own,)
        for code in self._codes:
            if any(type(each) is tuple and name in each for each in code.co_consts):
                for names, one in pairwise(_instructions(code)):
                    is_ours = one.opname == "IMPORT_NAME" and one.argval.rpartition(".")[2] in last_names
                    if is_ours and name in (names.argval or ()):
                        yield code


def _instructions(code: CodeType) -> Iterator[Any]:
    return (
        each for each in isolation.standard("dis").get_instructions(code) if each.opname != "EXTENDED_ARG"
    )
