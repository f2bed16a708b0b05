"""Runs our code inside a function of another module, without adding a frame to the stack.

A wrapper's frame would be visible to the code that the function calls, such as a log handler that looks for
its caller. So the function is compiled again, with a `with` block around its body or around one statement.

A hook's parameters name the function's variables that the hook gets. The hook returns None, or new values for
some of these variables, by name. A generator hook yields that result instead, and is resumed after the block
with the block's exception or None.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Mapping
from contextlib import nullcontext
from types import CodeType, FunctionType, MethodType, TracebackType

from _assertpoint.base.hints import Any
from _assertpoint.base.messaging.faults import contained
from _assertpoint.base.patching import fitting, splicing
from _assertpoint.base.patching.planting import Planted, plant
from _assertpoint.base.source import cache
from _assertpoint.base.unmocked import archives

Changes = dict[str, Any] | None
Around = Generator[Changes, BaseException | None, None]
Hook = Callable[..., Changes | Around]

_CO_GENERATOR = 0x20


def inside(function: Any, hook: Hook | Mapping[str, Hook]) -> None:
    """Installs hooks.

    In a mapping, each key is part of the source of the statement that its hook surrounds.
    """
    hooks = hook if isinstance(hook, Mapping) else {"": hook}
    name = f"{getattr(function, '__module__', '')}.{getattr(function, '__qualname__', '')}"
    with nullcontext() if fitting.is_in_block() else fitting.AllOrNothing(name):
        while hasattr(function, "__wrapped__"):
            function = function.__wrapped__
        code = function.__code__
        function.__code__ = _hooked(function, hooks)
        fitting.note_undoing(lambda: setattr(function, "__code__", code))


def _hooked(function: FunctionType, hooks: Mapping[str, Hook]) -> CodeType:
    code = function.__code__
    source = archives.read(code.co_filename)
    if source is None:
        return _wrapped(function, hooks)
    sites = [(piece, _parameters(hook)) for piece, hook in hooks.items()]
    kind = f"hooked {function.__qualname__} {sites}"
    hooked = cache.derived(kind, code.co_filename, source, lambda: splicing.splice(source, code, sites))
    return plant(hooked, _Hooks(list(hooks.values())))


def _wrapped(function: FunctionType, hooks: Mapping[str, Hook]) -> CodeType:
    """Without the source, a hook can only surround the whole body, and needs an extra frame."""
    if "" not in hooks:
        raise fitting.NoSourceError
    if len(hooks) > 1:
        fitting.tell_of_misfit(function.__qualname__, fitting.NoSourceError())
    planted = _Hooks([hooks[""]])
    planted.original = FunctionType(function.__code__, function.__globals__, closure=function.__closure__)
    return plant(splicing.wrapper(function.__code__, _parameters(hooks[""])), planted)


def _parameters(hook: Hook) -> tuple[str, ...]:
    return hook.__code__.co_varnames[isinstance(hook, MethodType) : hook.__code__.co_argcount]


class _Hooks(Planted):
    original: Any

    def __init__(self, hooks: list[Hook]) -> None:
        self._hooks = hooks

    def block(self, index: int, *values: object) -> _Block:
        return _Block(self._hooks[index], values)


class _Block:
    __slots__ = ("_hook", "_rest", "_values")

    def __init__(self, hook: Hook, values: tuple[object, ...]) -> None:
        self._hook, self._values = hook, values
        self._rest: Around | None = None

    def __enter__(self) -> tuple[object, ...]:
        values, self._values = self._values, ()
        with contained:
            changes: Any = self._hook(*values)
            if self._hook.__code__.co_flags & _CO_GENERATOR:
                self._rest, changes = changes, next(changes, None)
            if changes:
                return tuple(map(changes.get, _parameters(self._hook), values))
        return values

    def __exit__(
        self, kind: object, exception: BaseException | None, traceback: TracebackType | None
    ) -> None:
        rest, self._rest = self._rest, None
        if rest is not None:
            with contained:
                try:
                    rest.send(exception)
                except StopIteration:
                    pass
