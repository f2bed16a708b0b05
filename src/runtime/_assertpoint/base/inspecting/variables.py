"""The one place that reads a frame's variables. `f_locals` itself can crash Python, or keep objects alive."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, MutableMapping
from functools import cache
from types import CodeType, FrameType

from _assertpoint.base.hints import Any
from _assertpoint.base.unmocked import isolation

#: A comprehension's variable can have the same name as a cell of its function. While the comprehension runs,
#: `f_locals` in these Pythons mistakes the variable's value for a cell, and crashes (CPython gh-128396).
MISTAKES_CELLS = (3, 13) <= sys.version_info < (3, 13, 3)
_HAS_SNAPSHOTS = sys.version_info < (3, 13)
_CO_OPTIMIZED = 1
#: In Python 3.13, a comprehension puts the function's own variable aside with this instruction.
_LOAD_FAST_AND_CLEAR = 86


def local_variables(frame: FrameType) -> dict[str, Any]:
    """Returns a copy of the variables, and leaves no extra reference on the frame."""
    snapshot = writable_variables(frame)
    variables = dict(snapshot)
    # Before Python 3.13, reading `f_locals` leaves a second reference to each value on the frame. The three
    # references here are the frame's, ours and the argument: any more, and the code itself holds `locals()`.
    if _HAS_SNAPSHOTS and frame.f_code.co_flags & _CO_OPTIMIZED and sys.getrefcount(snapshot) <= 3:
        # A tracer writes the snapshot back into the frame, which would unbind the variables removed here.
        if frame.f_trace is None:
            code = frame.f_code
            for name in code.co_varnames + code.co_cellvars + code.co_freevars:
                snapshot.pop(name, None)
    return variables


def quick_reader(code: CodeType) -> Callable[[FrameType], tuple[Any, ...]]:
    """For reading the frames of one function very often. It gives all names, and then all values."""
    has_namesakes = _shadowed_cells(code) or not set(code.co_freevars).isdisjoint(code.co_varnames)
    return _read_copy if _HAS_SNAPSHOTS or has_namesakes or not code.co_flags & _CO_OPTIMIZED else _read_proxy


def _read_copy(frame: FrameType) -> tuple[Any, ...]:
    variables = local_variables(frame)
    return (*variables, *variables.values())


def _read_proxy(frame: FrameType) -> tuple[Any, ...]:
    """To copy the proxy would search it for each name."""
    variables = frame.f_locals
    return (*variables.keys(), *variables.values())


def writable_variables(frame: FrameType) -> MutableMapping[str, Any]:
    """Like `frame.f_locals`. debugpy also passes its own fake frames."""
    variables = frame.f_locals
    if MISTAKES_CELLS and type(frame) is FrameType and type(variables).__name__ == "FrameLocalsProxy":
        if shadowed := _shadowed_cells(frame.f_code):
            return _SafeVariables(frame, shadowed)
    return variables


def _shadowed_cells(code: CodeType) -> set[str]:
    if not code.co_cellvars or _LOAD_FAST_AND_CLEAR not in code.co_code[::2]:
        return set()
    return set(code.co_cellvars).intersection(code.co_varnames)


class _SafeVariables(MutableMapping[str, Any]):
    def __init__(self, frame: FrameType, shadowed: set[str]) -> None:
        self._frame, self._shadowed = frame, shadowed

    def __getitem__(self, name: str) -> Any:
        if name not in self._shadowed:
            return self._frame.f_locals[name]
        try:
            return _variable_reader()(self._frame, name)
        except Exception:
            # The variable is unbound, or this Python has no `ctypes`.
            raise KeyError(name) from None

    def __iter__(self) -> Iterator[str]:
        others = [name for name in self._frame.f_locals if name not in self._shadowed]
        return iter([*others, *(name for name in sorted(self._shadowed) if name in self)])

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __setitem__(self, name: str, value: Any) -> None:
        self._frame.f_locals[name] = value

    def __delitem__(self, name: str) -> None:
        del self._frame.f_locals[name]


@cache
def _variable_reader() -> Callable[[FrameType, str], Any]:
    """Returns `PyFrame_GetVar` of the C API, which checks whether a value really is a cell."""
    ctypes = isolation.standard("ctypes")
    read = ctypes.pythonapi["PyFrame_GetVar"]
    read.restype = ctypes.py_object
    return lambda frame, name: read(ctypes.py_object(frame), ctypes.py_object(name))
