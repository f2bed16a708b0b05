"""What can be told of a class without running its code, or that of its metaclass."""

from __future__ import annotations

import sys
from collections.abc import Callable
from types import FunctionType, GetSetDescriptorType, MemberDescriptorType, ModuleType, SimpleNamespace

from _assertpoint.base.hints import Any
from _assertpoint.base.inspecting.names import derives_from
from _assertpoint.base.source import sources

#: As `id`, which tells every audit hook of each call.
address_of: Callable[[object], int] = object.__hash__
class_names: Callable[[type], Any] = vars(type)["__dict__"].__get__
name_of: Callable[[type], str] = vars(type)["__name__"].__get__
bases_of: Callable[[type], tuple[type, ...]] = vars(type)["__mro__"].__get__
module_names: Callable[[Any], dict[str, Any]] = vars(ModuleType)["__dict__"].__get__
_is_subclass = type.__subclasscheck__
_FIELDS = dict(vars(type))
_HEAP_TYPE = 1 << 9
_POINTER = tuple.__itemsize__
#: With one of these, the answer to a condition is up to the class.
OPERATORS = frozenset(("__bool__", "__len__", "__eq__", "__ne__", "__getattribute__"))


def _field(kind: type, name: str) -> Any:
    return _FIELDS[name].__get__(kind)


def module_of(kind: type) -> str:
    try:
        module = _field(kind, "__module__")
    except AttributeError:
        return ""
    return module if type(module) is str else ""


def is_class(value: object) -> bool:
    return _is_subclass(type, type(value))


def is_definition(value: object) -> bool:
    return _is_subclass(type, type(value)) or _is_subclass(ModuleType, type(value))


def is_users(definition: Any) -> bool:
    """For a class or a module."""
    module = sys.modules.get(module_of(definition)) if is_class(definition) else definition
    path = module_names(module).get("__file__") if _is_subclass(ModuleType, type(module)) else None
    return type(path) is str and sources.is_user(path)


def is_imitation(kind: type) -> bool:
    """A project can have a `uuid.py` of its own, and a class can claim any module."""
    methods = class_names(kind)
    is_python = any(type(methods.get(name)) is FunctionType for name in ("__repr__", "__new__", "__init__"))
    return is_users(kind) or (is_python and module_of(kind) in ("builtins", "datetime", "decimal", "re"))


def standard_name(kind: type) -> str | None:
    """Such as `decimal.Decimal`, if the class is the standard library's own."""
    home, name = module_of(kind), name_of(kind)
    if home.partition(".")[0] not in sys.stdlib_module_names or is_imitation(kind):
        return None
    module = sys.modules.get(home)
    is_listed = type(module) is ModuleType and module_names(module).get(name) is kind
    return f"{home}.{name}" if is_listed or not _field(kind, "__flags__") & _HEAP_TYPE else None


def has_plain_dict(kind: type) -> bool:
    """A proxy's `__dict__` is that of its target, which reading it may wake."""
    found = next((names["__dict__"] for names in map(class_names, bases_of(kind)) if "__dict__" in names), 0)
    if type(found) is not GetSetDescriptorType:
        return found is vars(SimpleNamespace)["__dict__"]
    is_plain = str(found.__doc__).startswith("dictionary for instance variables")
    # A class that was made from the namespace of another has that one's descriptor.
    return (is_plain or found.__objclass__ is BaseException) and derives_from(kind, found.__objclass__)


def has_native_state(kind: type, slots: int) -> bool:
    """Whether its objects hold more than their slots, their `__dict__` and their weak references."""
    pointers = slots + (_field(kind, "__dictoffset__") > 0) + (_field(kind, "__weakrefoffset__") > 0)
    return bool(_field(kind, "__basicsize__") > object.__basicsize__ + pointers * _POINTER)


def has_dict(kind: type) -> bool:
    return bool(_field(kind, "__dictoffset__"))


def takes_weak_references(kind: type) -> bool:
    return bool(_field(kind, "__weakrefoffset__"))


def overrides_in(base: type) -> list[str]:
    """The operators that this very class defines, and its attributes that hide those of an instance."""
    is_hiding = {address_of(FunctionType): False, address_of(MemberDescriptorType): False}
    found = []
    for name, value in class_names(base).copy().items():
        if type(name) is not str or name[:2] == "__":
            if type(name) is str and name in OPERATORS:
                found.append(name)
            continue
        kind = type(value)
        hides = is_hiding.get(address_of(kind))
        if hides is None:
            hides = is_hiding[address_of(kind)] = any(
                "__set__" in names or "__delete__" in names for names in map(class_names, bases_of(kind))
            )
        if hides:
            found.append(name)
    return found
