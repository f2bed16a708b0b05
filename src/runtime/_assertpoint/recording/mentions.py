"""The words on a function's lines. What a line changes, it nearly always names, so that is checked first."""

from __future__ import annotations

import re
from types import CodeType

from _assertpoint.base.source import versions

Names = frozenset[str]

#: Stands among the names of a line that assigns or deletes an attribute, an item or a global.
ASSIGNS = "="

_words_in = re.compile(r"\w+").findall
_assigns = re.compile(r"\s*(del |[\w, ]+[.\[][^(=]*=(?!=))").match


class Mentions:
    def __init__(self, code: CodeType, *, assigns_globals: bool) -> None:
        source = versions.source_of(code.co_filename)
        self._lines = versions.lines_of(source) if source else []
        self.all: Names = frozenset((*code.co_names, *code.co_varnames, *code.co_cellvars, *code.co_freevars))
        # The source has a private name without its class.
        mangled = [name for name in code.co_names if "__" in name[2:-2]]
        self._always = [*mangled, ASSIGNS] if assigns_globals else mangled
        self._known: dict[int, Names] = {}

    def on(self, line: int, other: int) -> Names:
        """On either of the two lines."""
        key = (line << 32) + other
        names = self._known.get(key)
        if names is None:
            names = self._known[key] = (
                self._of(line) if line == other else self.on(line, line) | self.on(other, other)
            )
        return names

    def _of(self, line: int) -> Names:
        if line <= 0:
            return frozenset()
        if line > len(self._lines):
            return self.all
        text = self._lines[line - 1]
        return frozenset((*_words_in(text), *self._always, ASSIGNS if _assigns(text) else ""))
