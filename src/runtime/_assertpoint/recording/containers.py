"""Reads the members of containers and objects, through the methods and descriptors of native classes only."""

from __future__ import annotations

from collections import OrderedDict, deque
from collections.abc import Callable
from itertools import islice
from types import MemberDescriptorType

from _assertpoint import protocol
from _assertpoint.base.hints import Any
from _assertpoint.recording.classes import address_of, bases_of, class_names

#: How many items an object has, or else its text; and its members. Keys or names come before all values.
Reading = tuple[int | str, tuple[Any, ...]]
Reader = Callable[[Any], Reading]
#: By the place of a class among the bases, since a descriptor would keep the class alive.
Slots = list[tuple[int, str]]

MOST_MEMBERS = 100
#: Of a longer list, so many of those are its last.
_TAIL = 20
_attribute = object.__getattribute__
_PLAIN_KEYS = {address_of(kind) for kind in (str, bytes, int, float, complex, bool, type(None))}


def _read_dict(value: Any) -> Reading:
    keys, values = dict.keys(value), dict.values(value)
    if len(keys) <= MOST_MEMBERS:
        # There is no call in this, at which another thread could change the dict.
        members = (*keys, *values)
        return len(members) // 2, members
    first_keys, first_values = islice(keys, MOST_MEMBERS), islice(values, MOST_MEMBERS)
    return len(keys), (*first_keys, *first_values)


def _read_ordered_dict(value: Any) -> Reading:
    """`move_to_end` changes only its own order, and reading that takes the hash of each key."""
    size = dict.__len__(value)
    if size > 10 * MOST_MEMBERS or not _PLAIN_KEYS.issuperset(map(address_of, map(type, dict.keys(value)))):
        return size, ()
    keys, values = OrderedDict.keys(value), OrderedDict.values(value)
    first_keys, first_values = islice(keys, MOST_MEMBERS), islice(values, MOST_MEMBERS)
    return size, (*first_keys, *first_values)


def _sequence_reader(base: Any) -> Reader:
    length, part = base.__len__, base.__getitem__
    head, tail = slice(MOST_MEMBERS - _TAIL), slice(-_TAIL, None)

    def read(value: Any) -> Reading:
        size = length(value)
        if size > MOST_MEMBERS:
            return size, (*part(value, head), *part(value, tail))
        members = tuple(value if type(value) is base else part(value, slice(MOST_MEMBERS)))
        return len(members), members

    return read


def _collection_reader(base: Any) -> Reader:
    return lambda value: (base.__len__(value), tuple(islice(base.__iter__(value), MOST_MEMBERS)))


def _read_exception(value: Any) -> Reading:
    arguments = vars(BaseException)["args"].__get__(value)
    return len(arguments), arguments[:MOST_MEMBERS]


#: The first base that fits counts.
BY_BASE: list[tuple[type, protocol.Form, Reader]] = [
    (OrderedDict, "dict", _read_ordered_dict),
    (dict, "dict", _read_dict),
    (list, "list", _sequence_reader(list)),
    (tuple, "list", _sequence_reader(tuple)),
    (deque, "queue", _collection_reader(deque)),
    (set, "set", _collection_reader(set)),
    (frozenset, "set", _collection_reader(frozenset)),
    (BaseException, "exception", _read_exception),
]


def with_attributes(read: Reader) -> Reader:
    def read_all(value: Any) -> Reading:
        size, members = read(value)
        return size, (*members, _attribute(value, "__dict__"))

    return read_all


def with_fields(read: Reader, fields: tuple[str, ...]) -> Reader:
    def read_record(value: Any) -> Reading:
        size, members = read(value)
        count = min(len(fields), len(members), MOST_MEMBERS - _TAIL)
        return size, (*fields[:count], *members[:count])

    return read_record


def own_dict(value: object) -> dict[Any, Any]:
    own = _attribute(value, "__dict__")
    return own if type(own) is dict else {}


def slots_of(kind: type) -> Slots:
    return [
        (index, name)
        for index, base in enumerate(bases_of(kind))
        if "__slots__" in class_names(base) or base is slice
        for name, member in list(class_names(base).items())
        if type(member) is MemberDescriptorType and name[:2] != "__"
    ]


def object_reader(slots: Slots, *, has_dict: bool) -> Reader:
    if not slots:
        return (lambda value: _read_dict(_attribute(value, "__dict__"))) if has_dict else lambda _: (0, ())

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
            found.update(pair for pair in list(own_dict(value).items()) if type(pair[0]) is str)
        return _read_dict(found)

    return read
