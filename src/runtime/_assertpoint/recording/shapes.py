"""How to read the objects of a class without running its code, and without keeping the class alive."""

from __future__ import annotations

from collections.abc import Callable
from types import ModuleType
from weakref import ref

from _assertpoint import protocol
from _assertpoint.base.hints import Any
from _assertpoint.base.inspecting.names import derives_from
from _assertpoint.recording import classes, containers, labels
from _assertpoint.recording.classes import address_of, bases_of, class_names, name_of
from _assertpoint.recording.containers import Reader
from _assertpoint.recording.log import Log
from _assertpoint.recording.namespaces import Namespaces

_CONSTANTS = {
    *(f"builtins.{name}" for name in ("str", "bytes", "int", "float", "complex", "bool", "NoneType")),
    *(f"datetime.{name}" for name in ("date", "datetime", "time", "timedelta")),
    "decimal.Decimal",
}


class Shape:
    def __init__(self, kind: type, form: protocol.Form, read: Reader) -> None:
        self.kind: Callable[[], Any] = ref(kind)
        self.form, self.read = form, read
        self.number = 0
        self.is_named = form in ("object", "record", "namespace", "locals", "globals")
        self.is_constant = self.has_zone = self.is_library = False
        #: The last member of this container is its `__dict__`.
        self.has_attributes = False
        #: Its objects have contents that `read` does not give.
        self.is_opaque = False
        #: A weak reference tells its objects apart. Native code can mind one, as numpy's `resize` does.
        self.is_weak = False
        #: How many bytes it takes to read an array.
        self.weigh: Callable[[Any], int] | None = None
        #: The `Seen` of each class of the user's among its bases.
        self.classes: list[Any] = []


class Shapes:
    def __init__(self, log: Log) -> None:
        self._log = log
        self.namespaces = Namespaces()
        #: Both by the address of a class.
        self.known: dict[int, Shape] = {}
        self._bases: dict[int, _Base] = {}
        self.of_locals, self.of_globals = self._scope("locals"), self._scope("globals")

    def _scope(self, form: protocol.Form) -> Shape:
        shape = Shape(tuple, form, lambda members: (0, members))
        self._announce(shape, None, [])
        return shape

    def add(self, kind: type, identify_class: Callable[[type], Any]) -> Shape:
        bases = [self._base(each) for each in bases_of(kind)[:-1]]
        overrides = sorted({name for base in bases for name in base.overrides})
        exact = classes.standard_name(kind)
        shape = self._choose(kind, bases)
        shape.is_constant = exact in _CONSTANTS
        shape.has_zone = exact in ("datetime.datetime", "datetime.time")
        shape.is_library = shape.form == "object" and not any(base.is_users for base in bases)
        if shape.form == "object":
            shape.classes = [identify_class(base.kind()) for base in bases if base.is_users]
        if any(base.key == ("enum", "Enum") for base in bases) and classes.OPERATORS.isdisjoint(overrides):
            exact = "enum"
        self._announce(shape, exact, overrides)
        self.known[address_of(kind)] = shape
        return shape

    def _announce(self, shape: Shape, exact: str | None, overrides: list[str]) -> None:
        shape.number = self._log.new_number()
        facts: protocol.RecordedType = {
            "name": name_of(shape.kind()),
            "form": shape.form,
            "exact": exact,
            "hasAttributes": shape.has_attributes,
            "isOpaque": shape.is_opaque,
            "classes": [each.number for each in shape.classes],
            "overrides": overrides,
        }
        self._log.add(("type", shape.number, facts))

    def _base(self, kind: type) -> _Base:
        base = self._bases.get(address_of(kind))
        if base is None or base.kind() is not kind:
            base = self._bases[address_of(kind)] = _Base(kind)
        return base

    def _choose(self, kind: type, bases: list[_Base]) -> Shape:
        if derives_from(kind, (type, ModuleType)):
            read = self.namespaces.read_class if derives_from(kind, type) else self.namespaces.read_module
            shape = Shape(kind, "namespace", read)
            shape.is_weak = True
            return shape
        if any(base.key == ("enum", "Enum") for base in bases):
            return _labelled(kind, labels.enum_member)
        for base in bases:
            if base.key in labels.BY_CLASS:
                shape = _labelled(kind, labels.BY_CLASS[base.key](base.kind()))
                shape.weigh = labels.WEIGHTS[base.key](base.kind()) if base.key in labels.WEIGHTS else None
                return shape
        return _container(kind) or _object(kind)


class _Base:
    """Many classes share their bases."""

    def __init__(self, kind: type) -> None:
        self.kind: Callable[[], Any] = ref(kind)
        self.is_users = classes.is_users(kind)
        self.key = ("", "") if classes.is_imitation(kind) else (classes.module_of(kind), name_of(kind))
        self.overrides = classes.overrides_in(kind)


def _labelled(kind: type, label: labels.Label) -> Shape:
    return Shape(kind, "text", lambda value: (label(value), ()))


def _container(kind: type) -> Shape | None:
    known = next((each for each in containers.BY_BASE if derives_from(kind, each[0])), None)
    if known is None:
        return None
    base, form, read = known
    fields = next((each["_fields"] for each in map(class_names, bases_of(kind)) if "_fields" in each), None)
    if base is tuple and type(fields) is tuple and all(type(name) is str for name in fields):
        return Shape(kind, "record", containers.with_fields(read, fields))
    has_attributes = classes.has_plain_dict(kind)
    shape = Shape(kind, form, containers.with_attributes(read) if has_attributes else read)
    shape.has_attributes, shape.is_opaque = has_attributes, bool(containers.slots_of(kind))
    return shape


def _object(kind: type) -> Shape:
    slots, has_dict = containers.slots_of(kind), classes.has_plain_dict(kind)
    shape = Shape(kind, "object", containers.object_reader(slots, has_dict=has_dict))
    is_native = classes.has_native_state(kind, len(slots))
    shape.is_opaque = is_native or has_dict != classes.has_dict(kind)
    shape.is_weak = not is_native and classes.takes_weak_references(kind)
    return shape
