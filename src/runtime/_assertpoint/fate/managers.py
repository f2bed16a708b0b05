"""What a context manager will do with an exception."""

from __future__ import annotations

import contextlib
import dis
from functools import cache
from itertools import pairwise
from types import BuiltinFunctionType, CodeType, FunctionType, MethodType
from typing import Any

from _assertpoint.base import sources
from _assertpoint.base.frames import identify
from _assertpoint.base.names import UNKNOWN, Scope, class_attribute, static_attribute
from _assertpoint.fate import notes, outline
from _assertpoint.fate.flight import Flight
from _assertpoint.libraries import known
from _assertpoint.libraries.facts import Effect, Takes

_GENERATOR_MANAGER: type = contextlib._GeneratorContextManagerBase
_EXIT_STACKS = (contextlib.ExitStack, contextlib.AsyncExitStack)
_CO_VARARGS = 4


def effect_of_item(flight: Flight, scope: Scope, item: tuple[Any, ...]) -> Effect:
    place, name, arguments, target, is_async = item
    noted = notes.entered.get((id(scope.frame), place))
    if isinstance(noted, type):
        return _effect_of_class(flight, noted, is_async)
    if noted and (manager := noted()) is not None:
        return _effect_of(flight, manager, is_async)

    # Unguarded code: make out the manager from the names in the statement.
    value = scope.resolve(name)
    in_standard_library = sources.is_standard(scope.code.co_filename)
    if name and name[-1] == "_recreate_cm":
        # A manager as a decorator. One made of a generator runs a fresh copy of itself.
        decorator = scope.resolve(("self",))
        if issubclass(type(decorator), _GENERATOR_MANAGER):
            return _effect_of_unstarted_generator(flight, static_attribute(decorator, "func"))
        return _effect_of(flight, decorator, is_async)
    if value is contextlib.suppress:
        return flight.meets(tuple(scope.resolve(argument) for argument in arguments), Effect.CAUGHT)
    if value is not UNKNOWN and arguments is None:
        return _effect_of(flight, value, is_async)
    if in_standard_library:
        return Effect.PASSES
    if isinstance(value, type):
        bound = scope.resolve(target)
        if type(bound) is value:
            return _effect_of(flight, bound, is_async)
        return _effect_of_class(flight, value, is_async)
    return _effect_of_factory(flight, value)


def _effect_of_factory(flight: Flight, factory: Any) -> Effect:
    if type(factory) in (staticmethod, classmethod, MethodType):
        factory = factory.__func__
    if type(factory) is not FunctionType:
        return Effect.PASSES if type(factory) is BuiltinFunctionType else Effect.UNSURE
    if factory.__code__.co_filename == contextlib.contextmanager.__code__.co_filename:
        return _effect_of_unstarted_generator(flight, getattr(factory, "__wrapped__", None))
    is_harmless = sources.is_standard(factory.__code__.co_filename) and "Raises" not in factory.__name__
    return Effect.PASSES if is_harmless else Effect.UNSURE


def _effect_of_unstarted_generator(flight: Flight, function: Any) -> Effect:
    if type(function) is not FunctionType:
        return Effect.UNSURE
    if function.__name__ == "subTest":
        return Effect.FAILS
    scope = Scope(function.__code__, function.__globals__)
    yields = [start for start, _, kind, _ in outline.regions_of(scope.code) or () if kind == "yield"]
    passes = yields and all(flight.through(scope, position) is Effect.PASSES for position in yields)
    return Effect.PASSES if passes else Effect.UNSURE


def _effect_of(flight: Flight, manager: Any, is_async: bool) -> Effect:
    kind = type(manager)
    if rule := next(
        (known.managers[each.__name__] for each in kind.__mro__ if each.__name__ in known.managers), None
    ):
        said = rule(manager, flight.exception)
        return flight.meets(*said) if isinstance(said, Takes) else said
    if issubclass(kind, contextlib.suppress):
        is_group = hasattr(flight.exception, "exceptions")
        return Effect.UNSURE if is_group else flight.meets(manager._exceptions, Effect.CAUGHT)
    if issubclass(kind, _GENERATOR_MANAGER):
        return _effect_of_generator(flight, manager.gen)
    if issubclass(kind, _EXIT_STACKS):
        return _effect_of_stack(flight, manager)
    return _effect_of_class(flight, kind, is_async)


def _effect_of_generator(flight: Flight, generator: Any) -> Effect:
    frame = getattr(generator, "gi_frame", None) or getattr(generator, "ag_frame", None)
    if frame is None or getattr(generator, "gi_yieldfrom", None) is not None:
        return Effect.UNSURE
    rule = known.generator_managers.get(identify(frame))
    return rule(frame) if rule else flight.through(Scope.of(frame))


def _effect_of_stack(flight: Flight, stack: Any) -> Effect:
    for is_sync, callback in reversed(stack._exit_callbacks):
        if type(callback) is MethodType:
            effect = _effect_of(flight, callback.__self__, not is_sync)
        else:
            effect = _effect_of_exit(flight, callback)
        if effect is not Effect.PASSES:
            return effect
    return Effect.PASSES


def _effect_of_class(flight: Flight, kind: type, is_async: bool) -> Effect:
    needs_instance = issubclass(kind, (_GENERATOR_MANAGER, *_EXIT_STACKS, contextlib.suppress))
    if needs_instance or "Raises" in kind.__name__:
        return Effect.UNSURE
    if kind.__name__ == "CancelScope" and not hasattr(flight.exception, "exceptions"):
        # anyio's and Trio's swallow only a cancellation, which never pauses.
        return Effect.PASSES
    if kind.__module__ == "asyncio.taskgroups":
        # It wraps the exception in a group.
        flight.maybe_replaced = True
    return _effect_of_exit(flight, class_attribute(kind, "__aexit__" if is_async else "__exit__"))


def _effect_of_exit(flight: Flight, method: Any) -> Effect:
    if type(method) is not FunctionType:
        # Files, locks and the like, written in C. Anything else is a mock or a descriptor.
        return Effect.PASSES if type(method) is type(str.join) else Effect.UNSURE
    if sources.is_standard(method.__code__.co_filename):
        return Effect.PASSES
    may_swallow, reads_exception = _read_exit(method.__code__)
    flight.maybe_replaced |= reads_exception
    return Effect.UNSURE if may_swallow else Effect.PASSES


@cache
def _read_exit(code: CodeType) -> tuple[bool, bool]:
    """Whether an `__exit__` may end the exception's flight, and whether it looks at the exception at all."""
    parameters = set(code.co_varnames[1 : code.co_argcount + bool(code.co_flags & _CO_VARARGS)])
    reads_exception = bool(parameters.intersection(code.co_cellvars))
    may_swallow = False
    for previous, instruction in pairwise(dis.get_instructions(code)):
        if instruction.opname == "RETURN_CONST":
            may_swallow |= bool(instruction.argval)
        elif instruction.opname == "RETURN_VALUE":
            is_constant = previous.opname == "LOAD_CONST" and not instruction.is_jump_target
            may_swallow |= not is_constant or bool(previous.argval)
        if "LOAD_FAST" in previous.opname:
            loaded = previous.argval if isinstance(previous.argval, tuple) else (previous.argval,)
            reads_exception |= bool(parameters.intersection(loaded))
    may_skip = any(name.lower().startswith(("skip", "xfail")) for name in code.co_names)
    return may_swallow or may_skip, reads_exception
