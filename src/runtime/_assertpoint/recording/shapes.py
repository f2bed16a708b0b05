"""How to read the objects of a class without running its code, and without keeping the class alive."""

from __future__ import annotations

import sys
from collections import OrderedDict, deque
from collections.abc import Callable
from itertools import islice
from types import FunctionType, GetSetDescriptorType, MemberDescriptorType, ModuleType, SimpleNamespace
from weakref import ref

from _assertpoint import protocol
from _assertpoint.base.hints import Any
from _assertpoint.base.inspecting.names import derives_from, is_a
from _assertpoint.base.source import sources
from _assertpoint.recording import labels
from _assertpoint.recording.labels import class_names, name_of

#: How many items an object has, or else its text; and its members. Keys or names come before all values.
Reading = tuple[int | str, tuple[Any, ...]]
Reader = Callable[[Any], Reading]

MOST_MEMBERS = 100
#: Of a longer list, so many of those are its last.
TAIL = 20
_MOST_DEFINITIONS = 5000
#: Forms whose members are attributes.
NAMED = ("object", "record", "namespace", "globals")

bases_of: Callable[[type], tuple[type, ...]] = vars(type)["__mro__"].__get__
_module_names: Callable[[Any], dict[str, Any]] = vars(ModuleType)["__dict__"].__get__
#: As `id`, which tells every audit hook of each call.
address_of: Callable[[object], int] = object.__hash__
_is_subclass = type.__subclasscheck__
_attribute = object.__getattribute__
_ATOMS = {address_of(kind) for kind in (str, bytes, int, float, complex, bool, type(None))}


class Locals(tuple[Any, ...]):
    """The names of a frame's variables, and then their values."""


class Globals(tuple[Any, ...]):
    """Likewise, those of a module that recorded functions mention."""


class Shape:
    __slots__ = ("constant", "form", "has_attributes", "is_atom", "is_named", "kind", "number", "read")

    def __init__(self, kind: type, form: protocol.Form, read: Reader) -> None:
        self.kind, self.form, self.read = ref(kind), form, read
        self.is_named = form in NAMED
        self.is_atom = address_of(kind) in _ATOMS
        #: The last member of this container is its `__dict__`.
        self.has_attributes = False
        #: Gives the text of an object that needs no second look, and None for any other.
        self.constant: Callable[[Any], str | None] | None = None
        self.number = 0


def shape_of(kind: type) -> Shape:
    if kind is Locals or kind is Globals:
        return Shape(kind, "locals" if kind is Locals else "globals", lambda members: (0, members))
    if derives_from(kind, (type, ModuleType)):
        shape = Shape(kind, "namespace", _namespace_reader(kind))
        shape.constant = lambda value: None if is_users(value) else _title_of(value)
        return shape
    bases = {(_module_of(base), name_of(base)): base for base in bases_of(kind) if not _is_imitation(base)}
    if ("enum", "Enum") in bases:
        shape = Shape(kind, "text", lambda value: (_name_member(value), ()))
        shape.constant = lambda value: _name_member(value) if "_name_" in _own_dict(value) else None
        return shape
    for key, base in bases.items():
        if make := labels.changing.get(key) or labels.constant.get(key):
            return _labelled(kind, make(base), is_constant=key in labels.constant)
    return _container(kind) or Shape(kind, "object", _object_reader(kind))


def _labelled(kind: type, label: labels.Label, *, is_constant: bool) -> Shape:
    shape = Shape(kind, "text", lambda value: (label(value), ()))
    shape.constant = label if is_constant else None
    return shape


def _is_imitation(kind: type) -> bool:
    """A project can have a `uuid.py` of its own, and a class can claim any module."""
    methods = class_names(kind)
    is_python = any(type(methods.get(name)) is FunctionType for name in ("__repr__", "__new__", "__init__"))
    return is_users(kind) or (is_python and _module_of(kind) in ("builtins", "datetime", "decimal", "re"))


def _module_of(kind: type) -> str:
    try:
        module = vars(type)["__module__"].__get__(kind)
    except AttributeError:
        return ""
    return module if type(module) is str else ""


def is_users(definition: Any) -> bool:
    """For a class or a module."""
    module = sys.modules.get(_module_of(definition)) if _is_subclass(type, type(definition)) else definition
    path = _module_names(module).get("__file__") if is_a(module, ModuleType) else None
    return type(path) is str and sources.is_user(path)


def _title_of(definition: Any) -> str:
    if _is_subclass(type, type(definition)):
        module = _module_of(definition)
        return f"<class '{'' if module == 'builtins' else module + '.'}{name_of(definition)}'>"
    name = _module_names(definition).get("__name__")
    return f"<module '{name if type(name) is str else '?'}'>"


def is_data(name: object, value: object) -> bool:
    """Whether a member of a class or a module is worth showing, as opposed to a method or a property."""
    return type(name) is str and name[:2] != "__" and "__get__" not in class_names(type(value))


def _namespace_reader(kind: type) -> Reader:
    is_class = derives_from(kind, type)
    #: By address, size and name, which are quicker to tell than what is data.
    known: dict[tuple[int, int, str], tuple[str, tuple[str, ...]]] = {}

    def read(definition: Any) -> Reading:
        values = class_names(definition) if is_class else _module_names(definition)
        key = address_of(definition), len(values), name_of(definition) if is_class else ""
        if key not in known:
            pairs = list(islice(values.items(), _MOST_DEFINITIONS))
            # Through its classes and imports, one module would lead to all.
            names = [name for name, value in pairs if is_data(name, value) and not is_definition(value)]
            known[key] = _title_of(definition), tuple(names[:MOST_MEMBERS])
        title, wanted = known[key]
        try:
            return title, (*wanted, *map(values.__getitem__, wanted))
        except KeyError:
            del known[key]
            return title, ()

    return read


def is_definition(value: object) -> bool:
    return _is_subclass(type, type(value)) or _is_subclass(ModuleType, type(value))


def _own_dict(value: object) -> dict[Any, Any]:
    own = _attribute(value, "__dict__")
    return own if type(own) is dict else {}


def _name_member(member: object) -> str:
    own = _own_dict(member)
    name, value = own.get("_name_"), own.get("_value_")
    shown = repr(value) if address_of(type(value)) in _ATOMS and labels.is_small(value) else "…"
    return f"<{name_of(type(member))}{'.' + name if type(name) is str else ''}: {shown}>"


def _has_plain_dict(kind: type) -> bool:
    """A proxy's `__dict__` is that of its target, which reading it may wake."""
    found = next((names["__dict__"] for names in map(class_names, bases_of(kind)) if "__dict__" in names), 0)
    if type(found) is not GetSetDescriptorType:
        return found is vars(SimpleNamespace)["__dict__"]
    is_plain = str(found.__doc__).startswith("dictionary for instance variables")
    # A class that was made from the namespace of another has that one's descriptor.
    return (is_plain or found.__objclass__ is BaseException) and derives_from(kind, found.__objclass__)


def _read_dict(value: Any) -> Reading:
    keys, values = dict.keys(value), dict.values(value)
    if len(keys) <= MOST_MEMBERS:
        return len(keys), (*keys, *values)
    first_keys, first_values = islice(keys, MOST_MEMBERS), islice(values, MOST_MEMBERS)
    return len(keys), (*first_keys, *first_values)


def _read_ordered_dict(value: Any) -> Reading:
    size, members = _read_dict(value)
    # Its own order takes the hash of each key.
    if size != len(members) // 2 or not _ATOMS.issuperset(
        map(address_of, map(type, members[: len(members) // 2]))
    ):
        return size, members
    keys, values = OrderedDict.keys(value), OrderedDict.values(value)
    return size, (*keys, *values)


def _sequence_reader(base: Any) -> Reader:
    length, part = base.__len__, base.__getitem__
    whole, head, tail = slice(MOST_MEMBERS), slice(MOST_MEMBERS - TAIL), slice(-TAIL, None)

    def read(value: Any) -> Reading:
        size = length(value)
        return size, (*part(value, whole),) if size <= MOST_MEMBERS else (
            *part(value, head),
            *part(value, tail),
        )

    return read


def _collection_reader(base: Any) -> Reader:
    return lambda value: (base.__len__(value), tuple(islice(base.__iter__(value), MOST_MEMBERS)))


def _read_exception(value: Any) -> Reading:
    arguments = vars(BaseException)["args"].__get__(value)[:MOST_MEMBERS]
    return len(arguments), arguments


_CONTAINERS: list[tuple[type, protocol.Form, Reader]] = [
    (OrderedDict, "dict", _read_ordered_dict),
    (dict, "dict", _read_dict),
    (list, "list", _sequence_reader(list)),
    (tuple, "list", _sequence_reader(tuple)),
    (deque, "queue", _collection_reader(deque)),
    (set, "set", _collection_reader(set)),
    (frozenset, "set", _collection_reader(frozenset)),
    (BaseException, "exception", _read_exception),
]


def _container(kind: type) -> Shape | None:
    known = next((each for each in _CONTAINERS if derives_from(kind, each[0])), None)
    if known is None:
        return None
    base, form, read = known
    fields = next((each["_fields"] for each in map(class_names, bases_of(kind)) if "_fields" in each), None)
    if base is tuple and type(fields) is tuple and all(type(name) is str for name in fields):
        return Shape(kind, "record", lambda value: _as_record(fields, read(value)))
    if not _has_plain_dict(kind):
        return Shape(kind, form, read)

    def read_with_attributes(value: Any) -> Reading:
        size, members = read(value)
        return size, (*members, _attribute(value, "__dict__"))

    shape = Shape(kind, form, read_with_attributes)
    shape.has_attributes = True
    return shape


def _as_record(fields: tuple[str, ...], reading: Reading) -> Reading:
    count = min(len(fields), len(reading[1]), MOST_MEMBERS - TAIL)
    return reading[0], (*fields[:count], *reading[1][:count])


def _object_reader(kind: type) -> Reader:
    has_dict = _has_plain_dict(kind)
    # By the place of a class among the bases, since a descriptor would keep it alive.
    slots = [
        (index, name)
        for index, base in enumerate(bases_of(kind))
        if "__slots__" in class_names(base) or base is slice
        for name, member in list(class_names(base).items())
        if type(member) is MemberDescriptorType and name[:2] != "__"
    ]
    if not slots:
        return (lambda value: _read_dict(_own_dict(value))) if has_dict else lambda value: (0, ())

    def read(value: Any) -> Reading:
        bases, found = bases_of(type(value)), {}
        for index, name in slots:
            try:
                member = class_names(bases[index])[name]
                if type(member) is MemberDescriptorType:
                    found[name] = member.__get__(value)
            except (AttributeError, LookupError, TypeError):
                # It is not set yet, or the class has been changed.
                pass
        if has_dict:
            found.update(pair for pair in list(_own_dict(value).items()) if type(pair[0]) is str)
        return _read_dict(found)

    return read
