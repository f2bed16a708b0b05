"""Recognizes exceptions that C code catches, for which no source file shows a handler."""

from __future__ import annotations

import weakref
from types import CodeType, FrameType, FunctionType

from _assertpoint.base.inspecting.names import UNKNOWN, Scope, class_attribute, is_a
from _assertpoint.base.inspecting.variables import local_variables

_CO_OPTIMIZED, _CO_GENERATOR, _CO_RESUMABLE = 0x1, 0x20, 0x20 | 0x80 | 0x200
_ORDINARY_DUNDERS = ("__init__", "__call__", "__enter__", "__exit__", "__aenter__", "__aexit__")
# `hasattr`, `iter`, `len`, `list` and mappings catch these from a special method, and read them as "no".
_PROTOCOL_ERRORS = (AttributeError, LookupError, TypeError, ValueError, NotImplementedError)


def may_consume(exception: BaseException, frame: FrameType) -> bool:
    """Whether the interpreter may swallow the exception when it leaves this frame."""
    code = frame.f_code
    name = code.co_name
    if name == "__del__" or is_a(exception, (StopIteration, StopAsyncIteration)):
        return True
    if code.co_flags & _CO_GENERATOR and is_a(exception.__context__, GeneratorExit):
        # Perhaps the garbage collector is closing the generator.
        return True
    if is_special(name) and name not in _ORDINARY_DUNDERS:
        return is_a(exception, _PROTOCOL_ERRORS)
    if code.co_argcount == 0:
        return False
    scope = Scope.of(frame)
    if is_a(exception, AttributeError) and is_attribute_getter(scope):
        return True
    last_argument = scope.resolve((code.co_varnames[code.co_argcount - 1],))
    # A weak reference's callback gets the dead reference.
    return type(last_argument) is weakref.ref and last_argument() is None


def is_called_by_protocol(frame: FrameType) -> bool:
    """Whether the frame runs a special method or a property's getter. `__call__` does not count."""
    name = frame.f_code.co_name
    return (is_special(name) and name != "__call__") or is_attribute_getter(Scope.of(frame))


def is_special(name: str) -> bool:
    return name.startswith("__") and name.endswith("__")


def is_plain_function(code: CodeType) -> bool:
    """Whether the code is not a module, a class body, a generator or a coroutine."""
    return code.co_flags & (_CO_OPTIMIZED | _CO_RESUMABLE) == _CO_OPTIMIZED


def is_attribute_getter(scope: Scope) -> bool:
    code = scope.code
    if code.co_argcount != 1:
        return False
    owner = type(scope.resolve((code.co_varnames[0],)))
    attribute = class_attribute(owner, code.co_name)
    if attribute is not UNKNOWN:
        return type(attribute) not in (FunctionType, staticmethod, classmethod)
    properties = (value for base in owner.__mro__ for value in vars(base).values() if type(value) is property)
    return any(getattr(value.fget, "__code__", None) is code for value in properties)


def may_be_lookup(exception: BaseException, frame: FrameType) -> bool:
    """Whether the frame may be a module's `__getattr__`, which can have any function name.

    Imports and test collection ask `__getattr__` for names that the module does not have.
    """
    code = frame.f_code
    return (
        is_a(exception, AttributeError)
        and code.co_argcount == 1
        and type(local_variables(frame).get(code.co_varnames[0])) is str
    )
