"""pydantic, in versions 1 and 2."""

from __future__ import annotations

from typing import Any

from _assertpoint.base.inspecting.names import UNKNOWN, class_attribute, instance_dict, static_attribute
from _assertpoint.libraries.facts import Library, Structure, has_class


def _structure(model: Any) -> Structure | None:
    if not has_class(model, "pydantic", "BaseModel"):
        return None
    kind = type(model)
    # The instance's dict holds cached properties as well as fields.
    declared = class_attribute(kind, "__pydantic_fields__")
    fields = {
        name: value for name, value in instance_dict(model).items() if declared is UNKNOWN or name in declared
    }
    for name in ("__pydantic_extra__", "__pydantic_private__"):
        if type(further := static_attribute(model, name)) is dict:
            fields.update(further)
    return Structure("object", kind.__name__, fields, kind)


LIBRARY = Library(structure=_structure)
