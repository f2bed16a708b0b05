"""What a recording knows of each function of the user's, and how it reads that function's variables."""

from __future__ import annotations

import sys
from functools import lru_cache
from types import CodeType, FrameType

from _assertpoint import protocol
from _assertpoint.base.hints import Any
from _assertpoint.base.inspecting.variables import local_variables
from _assertpoint.base.patching.planting import plain_compilers
from _assertpoint.base.source import sources, versions
from _assertpoint.recording import bytecode, shapes
from _assertpoint.recording.budget import Budget
from _assertpoint.recording.current import Current
from _assertpoint.recording.heap import Seen
from _assertpoint.recording.log import Log
from _assertpoint.recording.shapes import Globals

_OPTIMIZED, _STAR, _DOUBLE_STAR, _GENERATOR, _ASYNC = 0x1, 0x4, 0x8, 0x20, 0x80 | 0x200
#: A function that searches for the lowest recursion limit leaves no room for a callback.
_PROBING = {"setrecursionlimit", "RecursionError"}
#: These would count the recording's memory, or its references to strings and numbers.
_MEASURING = {"get_traced_memory", "take_snapshot", "getallocatedblocks", "getrefcount"}
_TAKING = {"locals", "vars", "exec"}
_HAS_SNAPSHOTS = sys.version_info < (3, 13)


class Module:
    """The globals that recorded functions mention."""

    def __init__(self, number: int) -> None:
        self.seen = Seen(number)
        self.names: tuple[str, ...] = ()

    def read(self, values: dict[str, Any]) -> Globals:
        try:
            return Globals((*self.names, *map(values.__getitem__, self.names)))
        except KeyError:
            self.names = tuple(name for name in self.names if name in values)
            return self.read(values)


class Function:
    def __init__(self, code: CodeType, number: int, module: Module) -> None:
        #: Kept, so that its id stays its own.
        self.code = code
        self.number, self.module = number, module
        self.names = frozenset(code.co_names)
        flags, path = code.co_flags, code.co_filename
        count = code.co_argcount + code.co_kwonlyargcount + bool(flags & _STAR) + bool(flags & _DOUBLE_STAR)
        self.parameters = code.co_varnames[:count]
        self.is_module = not flags & _OPTIMIZED
        self.is_async = bool(flags & _ASYNC)
        self.can_suspend = bool(flags & (_ASYNC | _GENERATOR))
        #: What a generator expression yields is not recorded: in many tests it would cost the most.
        self.is_expression = code.co_name == "<genexpr>"
        self.is_one_line = self.is_expression and len({line for _, _, line in code.co_lines() if line}) == 1
        self.is_guarded = path in plain_compilers
        self.assigns_cells = bytecode.assigns_cells(code)
        self.shares_locals = _HAS_SNAPSHOTS and not self.is_module and _takes_locals(code)
        self.is_test, self.is_monitored = bool(is_test(code)), False
        self.last_line = _last_line(code) if self.is_test else 0
        self.open_calls = 0
        #: Whether it mentions any global, as of when its module had so many.
        self.has_globals, self.module_size = False, -1
        #: Where its lines are now, if an edit has moved them.
        self.lines = earlier.lines if (earlier := versions.earlier_version_of(code)) else None
        #: The last round in which a start, or a line, of it went unrecorded. See `Stack.round`.
        self.missed_start = self.missed_line = -1

    def locals_of(self, frame: FrameType) -> dict[str, Any]:
        return {} if self.is_module else local_variables(frame)

    def globals_of(self, frame: FrameType) -> Globals | None:
        values = frame.f_globals
        if type(values) is not dict:
            return None
        if len(values) != self.module_size:
            self.module_size = len(values)
            own = [
                name for name in self.code.co_names if name in values and _is_shown(name, values.get(name))
            ]
            self.has_globals = bool(own)
            self.module.names = tuple(dict.fromkeys((*self.module.names, *own)))
        return self.module.read(values) if self.has_globals else None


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


def _is_shown(name: str, value: object) -> bool:
    if shapes.is_definition(value):
        return name.isidentifier() and shapes.is_users(value)
    return shapes.is_data(name, value)


def is_test(code: CodeType) -> bool | None:
    """None for code that is not recorded: a library's, and the body of a class."""
    return (
        _is_test_file(code.co_filename) if code.co_flags & _OPTIMIZED or code.co_name == "<module>" else None
    )


@lru_cache(maxsize=10_000)
def _is_test_file(path: str) -> bool | None:
    return sources.is_test(path) if sources.is_user(path) else None


class Functions:
    def __init__(self, log: Log, budget: Budget) -> None:
        self._log, self._budget = log, budget
        #: By the id of its code.
        self.known: dict[int, Function] = {}
        self._modules: dict[tuple[str, int], Module] = {}

    def of(self, frame: FrameType) -> Function | None:
        code = frame.f_code
        if is_test(code) is None:
            return None
        if known := self.known.get(id(code)):
            return known
        if not _MEASURING.isdisjoint(code.co_names) and code.co_flags & _OPTIMIZED:
            Current.give_up_for_inspection()
            return None
        return (
            None
            if _PROBING.issubset(code.co_names)
            else self._add(code, (code.co_filename, id(frame.f_globals)))
        )

    def _add(self, code: CodeType, home: tuple[str, int]) -> Function:
        module = self._modules.setdefault(home, Module(self._log.new_number()))
        function = Function(code, self._log.new_number(), module)
        facts: protocol.RecordedFunction = {
            "path": code.co_filename,
            "line": versions.line_now(code, code.co_firstlineno),
            "name": code.co_name,
            "qualifiedName": getattr(code, "co_qualname", code.co_name),
            "parameters": list(function.parameters),
            "globals": module.seen.number,
        }
        self._budget.left -= 30 + len(code.co_code) / 40
        self._log.add(("function", function.number, facts))
        self.known[id(code)] = function
        return function
