"""Looks up names in a running frame without running any of the user's code or keeping anything alive."""

from __future__ import annotations

from contextlib import suppress
from types import FrameType, GetSetDescriptorType, MemberDescriptorType, ModuleType

from _assertpoint.base.hints import Any
from _assertpoint.base.inspecting.variables import local_variables
from _assertpoint.base.unmocked import pristine

UNKNOWN: Any = object()
_CO_OPTIMIZED = 1
_is_subclass = type.__subclasscheck__


class Scope:
    """The names of a frame, or of a function that has no frame yet."""

    def __init__(self, code: Any, global_names: dict[str, Any], frame: FrameType | None = None) -> None:
        self.code = code
        self.frame = frame
        self._globals = global_names

    @staticmethod
    def of(frame: FrameType) -> Scope:
        return Scope(frame.f_code, frame.f_globals, frame)

    def resolve(self, name: tuple[str, ...] | None) -> Any:
        if name is None:
            return UNKNOWN
        value = self._variable(name[0])
        for attribute in name[1:]:
            value = static_attribute(value, attribute)
        return value

    def _variable(self, name: str) -> Any:
        code = self.code
        is_local = name in code.co_varnames or name in code.co_cellvars or name in code.co_freevars
        if self.frame and (is_local or not code.co_flags & _CO_OPTIMIZED):
            variables = local_variables(self.frame)
            if name in variables:
                return variables[name]
        if is_local:
            return UNKNOWN
        return self._globals.get(name, pristine.builtin_names.get(name, UNKNOWN))


def class_attribute(kind: type, name: str) -> Any:
    for base in kind.__mro__:
        if name in (names := vars(base)):
            return names[name]
    return UNKNOWN


def static_attribute(owner: Any, name: str) -> Any:
    if owner is UNKNOWN:
        return UNKNOWN
    kind = type(owner)
    if issubclass(kind, ModuleType):
        return object.__getattribute__(owner, "__dict__").get(name, UNKNOWN)
    if issubclass(kind, type):
        return class_attribute(owner, name)
    inherited = class_attribute(kind, name)
    if type(inherited) is MemberDescriptorType:
        try:
            return inherited.__get__(owner)
        except AttributeError:
            return UNKNOWN
    own = instance_dict(owner).get(name, inherited)
    return UNKNOWN if is_a(own, property) else own


def instance_dict(owner: object) -> dict[str, Any]:
    """Reads `__dict__` without running code. On a lazy proxy, `__dict__` can be a property."""
    descriptor = class_attribute(type(owner), "__dict__")
    if is_a(descriptor, (GetSetDescriptorType, MemberDescriptorType)):
        with suppress(AttributeError, TypeError):
            own: dict[str, Any] = descriptor.__get__(owner)
            return own if type(own) is dict else {}
    return {}


def derives_from(kind: type, classes: Any) -> bool:
    """Checks a subclass as an `except` clause does. `issubclass` would run a metaclass's code."""
    if type(classes) is not tuple:
        return _is_subclass(classes, kind)
    return any(_is_subclass(each, kind) for each in classes)


def is_a(value: object, classes: Any) -> bool:
    """Like `isinstance`, which would run a proxy's `__class__` property."""
    return derives_from(type(value), classes)


def members_of(exception: BaseException) -> tuple[BaseException, ...]:
    """The members of an exception group, including a group from the `exceptiongroup` backport."""
    kind = next((base for base in type(exception).__mro__ if base.__name__ == "BaseExceptionGroup"), None)
    members = vars(kind).get("exceptions") if kind else None
    return tuple(members.__get__(exception)) if hasattr(members, "__get__") else ()  # type: ignore[union-attr]


def leaves_of(exception: BaseException) -> list[BaseException]:
    return [leaf for member in members_of(exception) for leaf in leaves_of(member)] or [exception]
