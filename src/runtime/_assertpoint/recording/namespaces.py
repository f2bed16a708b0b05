"""Reads the variables of modules and classes, without their functions and what they import from libraries."""

from __future__ import annotations

from collections.abc import Mapping
from weakref import ref

from _assertpoint.base.hints import Any
from _assertpoint.base.unmocked import pristine
from _assertpoint.recording import classes
from _assertpoint.recording.classes import address_of, class_names, is_class, module_names, name_of

_MOST_NAMES = 500


class Listing:
    """Each name is judged once. So one that joins the listing is new in the namespace too."""

    def __init__(self, *, is_module: bool) -> None:
        self._is_module = is_module
        self._is_listed: dict[str, bool] = {}
        self._size = self._count = 0
        self._names: tuple[str, ...] = ()
        self.listed: frozenset[str] = frozenset()

    def read(self, values: Mapping[str, Any]) -> tuple[Any, ...]:
        """The names, and then their values."""
        if len(values) != self._size:
            self._renew(values)
        names = self._names
        try:
            return (*names, *map(values.__getitem__, names))
        except KeyError:
            self._renew(values)
            return self.read(values)

    def _renew(self, values: Mapping[str, Any]) -> None:
        pairs = list(values.items())
        for name, value in pairs:
            if type(name) is str and name not in self._is_listed:
                is_listed = self._is_listed[name] = self._count < _MOST_NAMES and self._is_shown(name, value)
                self._count += is_listed
        self._names = tuple([name for name, _ in pairs if type(name) is str and self._is_listed[name]])
        self.listed, self._size = frozenset(self._names), len(pairs)

    def _is_shown(self, name: str, value: object) -> bool:
        if name[:2] == "__" or not name.isidentifier():
            return False
        # An expression in the past must not take the module's own `len` for Python's.
        if self._is_module and name in pristine.builtin_names:
            return True
        if classes.is_definition(value):
            return classes.is_users(value)
        return "__get__" not in class_names(type(value))


class Namespaces:
    def __init__(self) -> None:
        #: By address. A library's namespace has no listing.
        self._known: dict[int, tuple[ref[Any], Listing | None]] = {}

    def listing_of(self, definition: Any) -> Listing | None:
        known = self._known.get(address_of(definition))
        if known is None or known[0]() is not definition:
            listing = Listing(is_module=not is_class(definition)) if classes.is_users(definition) else None
            known = self._known[address_of(definition)] = ref(definition), listing
        return known[1]

    def read_class(self, kind: type) -> tuple[str, tuple[Any, ...]]:
        listing, module = self.listing_of(kind), classes.module_of(kind)
        title = f"<class '{'' if module == 'builtins' else module + '.'}{name_of(kind)}'>"
        return title, listing.read(class_names(kind)) if listing else ()

    def read_module(self, module: Any) -> tuple[str, tuple[Any, ...]]:
        listing, values = self.listing_of(module), module_names(module)
        name = values.get("__name__")
        return f"<module '{name if type(name) is str else '?'}'>", listing.read(values) if listing else ()
