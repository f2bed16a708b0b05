"""Tells whose code a call leads to, without running any."""

from __future__ import annotations

import sys
from collections.abc import Container
from types import BuiltinFunctionType, FunctionType, MethodDescriptorType

from _assertpoint.base.hints import Any
from _assertpoint.base.inspecting.names import is_a, static_attribute


def may_be_from(paths: Container[str], callee: Any) -> bool:
    """Also true of a wrapper or a callable object, which could lead anywhere."""
    kind = type(callee)
    if kind is FunctionType:
        return callee.__code__.co_filename in paths or "__wrapped__" in vars(callee)
    if is_a(callee, type):
        return static_attribute(sys.modules.get(callee.__module__), "__file__") in paths
    return kind is not BuiltinFunctionType and kind is not MethodDescriptorType
