"""What a recording knows of each function of the user's, and how it reads that function's variables."""

from __future__ import annotations

import sys
from functools import lru_cache
from types import CodeType, FrameType, ModuleType

from _assertpoint import protocol
from _assertpoint.base.hints import Any
from _assertpoint.base.inspecting.variables import quick_reader
from _assertpoint.base.patching.planting import plain_compilers
from _assertpoint.base.source import sources, versions
from _assertpoint.recording import bytecode, deadlines
from _assertpoint.recording.classes import address_of, module_names
from _assertpoint.recording.current import Current
from _assertpoint.recording.heap import Due
from _assertpoint.recording.log import Log
from _assertpoint.recording.mentions import Mentions
from _assertpoint.recording.namespaces import Listing
from _assertpoint.recording.objects import Objects, Seen

_OPTIMIZED, _STAR, _DOUBLE_STAR, _GENERATOR, _ASYNC = 0x1, 0x4, 0x8, 0x20, 0x80 | 0x200
#: A function that searches for the lowest recursion limit leaves no room for a callback.
_PROBING = {"setrecursionlimit", "RecursionError"}
#: These would count the recording's memory, its references to strings and numbers, or its weak references.
_MEASURING = {
    "get_traced_memory",
    "take_snapshot",
    "getallocatedblocks",
    "getrefcount",
    "getweakrefcount",
    "getweakrefs",
}
_TAKING = {"locals", "vars", "exec"}
_HAS_SNAPSHOTS = sys.version_info < (3, 13)


class Module:
    """A function's globals. They are one object with its module, unless `exec` was given a dict."""

    def __init__(self, seen: Seen, listing: Listing) -> None:
        self.seen, self.listing = seen, listing


class Function:
    def __init__(self, code: CodeType, number: int, module: Module) -> None:
        #: Kept, so that its address stays its own.
        self.code = code
        self.number, self.module = number, module
        flags, path = code.co_flags, code.co_filename
        count = code.co_argcount + code.co_kwonlyargcount + bool(flags & _STAR) + bool(flags & _DOUBLE_STAR)
        self.parameters = code.co_varnames[:count]
        self.is_module = not flags & _OPTIMIZED
        self.locals_of = _no_locals if self.is_module else quick_reader(code)
        self.has_cells = bool(code.co_cellvars or code.co_freevars)
        self.is_async = bool(flags & _ASYNC)
        self.can_suspend = bool(flags & (_ASYNC | _GENERATOR))
        #: What a generator expression yields is not recorded: in many tests it would cost the most.
        self.is_expression = code.co_name == "<genexpr>"
        self.is_one_line = self.is_expression and len({line for _, _, line in code.co_lines() if line}) == 1
        self.is_guarded = path in plain_compilers
        self.shares_locals = _HAS_SNAPSHOTS and not self.is_module and _takes_locals(code)
        self.is_test, self.is_monitored = bool(is_test(code)), False
        self.last_line = _last_line(code) if self.is_test else 0
        self.time_limit = (
            deadlines.limit_in(code, self.last_line) if self.is_test and not self.is_module else None
        )
        self.open_calls = 0
        self.assigns_globals = self.is_module or bytecode.assigns_globals(code)
        self.mentions = Mentions(code, assigns_globals=self.assigns_globals)
        #: The look at its start serves for its first line too.
        first = next((line for _, _, line in code.co_lines() if line and line != code.co_firstlineno), 0)
        self.at_start = self.mentions.on(first, code.co_firstlineno).union(self.parameters)
        #: Where its lines are now, if an edit has moved them.
        self.lines = earlier.lines if (earlier := versions.earlier_version_of(code)) else None
        #: The last round in which such an event of it went unrecorded. See `Stack.round`.
        self.missed_start = self.missed_line = self.missed_yield = self.missed_end = -1

    def globals_of(self, frame: FrameType) -> list[Due]:
        seen, values = self.module.seen, frame.f_globals
        if seen.reference is None:
            return [(seen, self.module.listing.read(values))] if type(values) is dict else []
        module = seen.reference()
        return [(seen, module)] if module is not None and module_names(module) is values else []


def _no_locals(frame: FrameType) -> tuple[Any, ...]:
    return ()


def _last_line(code: CodeType) -> int:
    return max(line or 0 for _, _, line in code.co_lines())


def _takes_locals(code: CodeType) -> bool:
    """Before Python 3.13, reading a frame's variables changes the dict that `locals()` gave it."""
    if _TAKING.isdisjoint(code.co_names):
        return False
    # pytest's rewritten asserts call it too, and let go of it at once.
    lines = versions.lines_of(versions.source_of(code.co_filename))[
        code.co_firstlineno - 1 : _last_line(code)
    ]
    return any(call in line for line in lines for call in ("locals()", "vars()", "exec("))


def is_test(code: CodeType) -> bool | None:
    """None for code that is not recorded: a library's, and the body of a class."""
    return (
        _is_test_file(code.co_filename) if code.co_flags & _OPTIMIZED or code.co_name == "<module>" else None
    )


@lru_cache(maxsize=10_000)
def _is_test_file(path: str) -> bool | None:
    return sources.is_test(path) if sources.is_user(path) else None


class Functions:
    def __init__(self, log: Log, objects: Objects) -> None:
        self._log, self._objects = log, objects
        #: By the address of its code.
        self.known: dict[int, Function] = {}
        #: Those that have a time limit.
        self.timed: list[Function] = []
        self._modules: dict[tuple[str, int], Module] = {}

    def of(self, frame: FrameType) -> Function | None:
        code = frame.f_code
        return self.known.get(address_of(code)) or self.of_code(code, frame)

    def of_code(self, code: CodeType, frame: FrameType) -> Function | None:
        """For code that is not known yet."""
        if _is_test_file(code.co_filename) is None or is_test(code) is None:
            return None
        if not _MEASURING.isdisjoint(code.co_names) and code.co_flags & _OPTIMIZED:
            Current.give_up_for_inspection()
            return None
        return None if _PROBING.issubset(code.co_names) else self._add(code, frame.f_globals)

    def _add(self, code: CodeType, values: dict[str, Any]) -> Function:
        self._objects.depth.pay_for_definition()
        module = self._module(code.co_filename, values)
        function = Function(code, self._log.new_number(), module)
        cells = [*code.co_cellvars, *code.co_freevars]
        facts: protocol.RecordedFunction = {
            "path": code.co_filename,
            "line": versions.line_now(code, code.co_firstlineno),
            "name": code.co_name,
            "qualifiedName": getattr(code, "co_qualname", code.co_name),
            "parameters": list(function.parameters),
            "locals": [] if function.is_module else list(dict.fromkeys([*code.co_varnames, *cells])),
            "cells": cells,
            "canSuspend": function.can_suspend,
            "globals": module.seen.number,
        }
        self._log.add(("function", function.number, facts))
        self.known[address_of(code)] = function
        if function.time_limit is not None:
            self.timed.append(function)
        return function

    def _module(self, path: str, values: dict[str, Any]) -> Module:
        name = dict.get(values, "__name__")
        module = sys.modules.get(name) if type(name) is str else None
        is_own = type(module) is ModuleType and module_names(module) is values
        if listing := is_own and self._objects.shapes.namespaces.listing_of(module):
            listing.read(values)
            return Module(self._objects.identify_definition(module), listing)
        home = path, address_of(values)
        if home not in self._modules:
            seen = Seen(self._log.new_number(), self._objects.shapes.of_globals)
            self._modules[home] = Module(seen, Listing(is_module=True))
        if type(values) is dict:
            self._modules[home].listing.read(values)
        return self._modules[home]
