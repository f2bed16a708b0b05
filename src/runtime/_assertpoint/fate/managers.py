"""What a context manager will do with an exception."""

from __future__ import annotations

import contextlib
from functools import cache
from types import BuiltinFunctionType, CodeType, FunctionType, MethodType
from typing import Any

from _assertpoint.base.inspecting.frames import identify
from _assertpoint.base.inspecting.names import (
    UNKNOWN,
    Scope,
    class_attribute,
    derives_from,
    is_a,
    members_of,
    static_attribute,
)
from _assertpoint.base.source import sources
from _assertpoint.fate import notes, returns, try_regions
from _assertpoint.fate.propagation import Propagation
from _assertpoint.fate.self_catching import swallows_only_itself
from _assertpoint.libraries import known
from _assertpoint.libraries.facts import Effect, Takes
from _assertpoint.libraries.unittest import reports_to_runner

_DECORATORS: Any = (contextlib.contextmanager, contextlib.asynccontextmanager)
_GENERATOR_MANAGERS = tuple(type(decorate(lambda: None)()) for decorate in _DECORATORS)
_EXIT_STACKS = (contextlib.ExitStack, contextlib.AsyncExitStack)
_GOES_ON = (Effect.PASSES, Effect.INERT)


def effect_of_item(propagation: Propagation, scope: Scope, item: tuple[Any, ...]) -> Effect:
    place, name, arguments, target, is_async = item
    noted: Any = notes.entered.get((id(scope.frame), place))
    if is_a(noted, type):
        return _effect_of_class(propagation, noted, is_async)
    if noted is not None and (manager := noted()) is not None:
        return _effect_of(propagation, manager, is_async)

    # This code has no guards, so find the manager from the names in the statement.
    value = scope.resolve(name)
    if name and name[-1] == "_recreate_cm":
        # The manager is used as a decorator. A generator-based manager then runs a new copy of itself.
        decorator = scope.resolve(("self",))
        if is_a(decorator, _GENERATOR_MANAGERS):
            return effect_of_generator_function(propagation, static_attribute(decorator, "func"))
        return _effect_of(propagation, decorator, is_async)
    if name and name[-1] == "subTest" and not reports_to_runner(scope.resolve(name[:-1] or None)):
        return Effect.UNSURE
    if value is contextlib.suppress:
        return _suppressing(propagation, tuple(scope.resolve(argument) for argument in arguments))
    if value is not UNKNOWN and arguments is None:
        return _effect_of(propagation, value, is_async)
    if sources.is_standard(scope.code.co_filename):
        return Effect.PASSES
    if is_a(value, type):
        bound = scope.resolve(target)
        if type(bound) is value:
            return _effect_of(propagation, bound, is_async)
        return _effect_of_class(propagation, value, is_async)
    return _effect_of_factory(propagation, value)


def _inert_unless(effect: Effect) -> Effect:
    return Effect.INERT if effect is Effect.PASSES else effect


def _suppressing(propagation: Propagation, classes: Any) -> Effect:
    return (
        Effect.UNSURE
        if members_of(propagation.exception)
        else _inert_unless(propagation.meets(classes, Effect.CAUGHT))
    )


def _effect_of_factory(propagation: Propagation, factory: Any) -> Effect:
    if is_a(factory, (staticmethod, classmethod, MethodType)):
        factory = factory.__func__
    if type(factory) is not FunctionType:
        return Effect.PASSES if type(factory) is BuiltinFunctionType else Effect.UNSURE
    if effect := known.manager_factories.get((factory.__module__, factory.__name__)):
        return effect
    if factory.__code__.co_filename == contextlib.contextmanager.__code__.co_filename:
        return effect_of_generator_function(propagation, getattr(factory, "__wrapped__", None))
    is_harmless = sources.is_standard(factory.__code__.co_filename) and "Raises" not in factory.__name__
    return Effect.PASSES if is_harmless else Effect.UNSURE


def effect_of_generator_function(propagation: Propagation, function: Any) -> Effect:
    """Checks every `yield` of the function, for when the running generator is not available."""
    if type(function) is not FunctionType:
        return Effect.UNSURE
    if function.__name__ == "subTest":
        return Effect.FAILS
    scope = Scope(function.__code__, function.__globals__)
    yields = [start for start, _, kind, _ in try_regions.regions_of(scope.code) or () if kind == "yield"]
    passes = yields and all(propagation.through(scope, position) is Effect.PASSES for position in yields)
    return Effect.PASSES if passes else Effect.UNSURE


def _effect_of(propagation: Propagation, manager: Any, is_async: bool) -> Effect:
    kind = type(manager)
    if rule := next(
        (known.managers[each.__name__] for each in kind.__mro__ if each.__name__ in known.managers), None
    ):
        said = rule(manager, propagation.exception)
        return _inert_unless(propagation.meets(*said)) if isinstance(said, Takes) else said
    if derives_from(kind, contextlib.suppress):
        return _suppressing(propagation, static_attribute(manager, "_exceptions"))
    if derives_from(kind, _GENERATOR_MANAGERS):
        return _effect_of_generator(propagation, static_attribute(manager, "gen"))
    if derives_from(kind, _EXIT_STACKS):
        return _effect_of_stack(propagation, manager)
    return _effect_of_class(propagation, kind, is_async)


def _effect_of_generator(propagation: Propagation, generator: Any) -> Effect:
    frame = getattr(generator, "gi_frame", None) or getattr(generator, "ag_frame", None)
    if frame is None or getattr(generator, "gi_yieldfrom", None) is not None:
        return Effect.UNSURE
    rule = known.generator_managers.get(identify(frame))
    effect = rule(frame) if rule else propagation.through(Scope.of(frame))
    propagation.maybe_kept |= effect is Effect.CAUGHT and _is_installed(frame.f_code)
    return effect


def _effect_of_stack(propagation: Propagation, stack: Any) -> Effect:
    callbacks = static_attribute(stack, "_exit_callbacks")
    if callbacks is UNKNOWN:
        return Effect.UNSURE
    for is_sync, callback in reversed(callbacks):
        if type(callback) is MethodType:
            effect = _effect_of(propagation, callback.__self__, not is_sync)
        else:
            effect = _effect_of_exit(propagation, callback)
        if effect is Effect.WRAPS:
            propagation.wrap()
        elif effect not in _GOES_ON:
            return effect
        propagation.maybe_replaced |= effect is not Effect.INERT
    return Effect.PASSES


def _effect_of_class(propagation: Propagation, kind: type, is_async: bool) -> Effect:
    for base in kind.__mro__:
        if effect := known.manager_factories.get((base.__module__, base.__name__)):
            return effect
    needs_instance = derives_from(kind, (*_GENERATOR_MANAGERS, *_EXIT_STACKS, contextlib.suppress))
    if needs_instance or "Raises" in kind.__name__:
        return Effect.UNSURE
    method = class_attribute(kind, "__aexit__" if is_async else "__exit__")
    is_other_exception = derives_from(kind, BaseException) and not is_a(propagation.exception, kind)
    if is_other_exception and type(method) is FunctionType and swallows_only_itself(method.__code__):
        return Effect.PASSES
    return _effect_of_exit(propagation, method)


def _effect_of_exit(propagation: Propagation, method: Any) -> Effect:
    if type(method) is not FunctionType:
        # Managers written in C, such as files and locks, pass. Anything else is a mock or a descriptor.
        return Effect.PASSES if type(method) is type(str.join) else Effect.UNSURE
    if sources.is_standard(method.__code__.co_filename) or not _may_swallow(method.__code__):
        return Effect.PASSES
    propagation.maybe_kept |= _is_installed(method.__code__)
    return Effect.UNSURE


def _is_installed(code: CodeType) -> bool:
    return not sources.is_user(code.co_filename) and not sources.is_standard(code.co_filename)


@cache
def _may_swallow(code: CodeType) -> bool:
    """Whether an `__exit__` may end the exception's propagation."""
    ends_test = any(name.lower().startswith(("skip", "xfail")) for name in code.co_names)
    return ends_test or not returns.is_always_false(code)
