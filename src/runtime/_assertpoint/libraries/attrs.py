"""attrs."""

from __future__ import annotations

from typing import Any

from _assertpoint.base.inspecting.names import UNKNOWN, class_attribute
from _assertpoint.libraries.facts import Library, Structure


def _structure(value: Any) -> Structure | None:
    kind = type(value)
    fields = class_attribute(kind, "__attrs_attrs__")
    if fields is UNKNOWN:
        return None
    members = {field.name: getattr(value, field.name) for field in fields if field.eq}
    return Structure("object", kind.__name__, members, kind)


LIBRARY = Library(structure=_structure)
