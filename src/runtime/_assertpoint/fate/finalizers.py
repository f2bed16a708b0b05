"""Detects finalizers: native code calls methods as it frees an object, and drops their exceptions."""

from __future__ import annotations

from types import FrameType, WrapperDescriptorType

from _assertpoint.base.inspecting.names import UNKNOWN, Scope, class_attribute
from _assertpoint.fate import calls, interpreter

_READING_AN_ATTRIBUTE = ("LOAD_ATTR", "LOAD_METHOD", "LOAD_SUPER_ATTR", "IMPORT_FROM", "MATCH_CLASS")


def may_have_called(frame: FrameType, caller: FrameType) -> bool:
    """Whether a finalizer, and not the caller's own instruction, may have started this frame."""
    code = frame.f_code
    if not interpreter.is_plain_function(code):
        return False
    instruction = calls.instruction_of(caller)
    if calls.DROPS_A_VALUE.match(instruction):
        return True
    if interpreter.is_special(code.co_name):
        return False
    if instruction in _READING_AN_ATTRIBUTE:
        return _is_used_by_finalizer(frame) and code.co_name not in caller.f_code.co_names
    is_suspect = _is_used_by_finalizer(frame) or interpreter.is_attribute_getter(Scope.of(frame))
    return is_suspect and not ("CALL" in instruction and calls.calls_directly(frame, caller))


def _is_used_by_finalizer(frame: FrameType) -> bool:
    """Whether `self` has a native finalizer, or is a stream that an `io` object may be wrapping."""
    code = frame.f_code
    if code.co_argcount == 0:
        return False
    owner = type(Scope.of(frame).resolve((code.co_varnames[0],)))
    is_stream = class_attribute(owner, "closed") is not UNKNOWN
    return is_stream or type(class_attribute(owner, "__del__")) is WrapperDescriptorType
