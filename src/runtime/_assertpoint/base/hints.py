"""A small replacement for `typing`, which is too slow to import in every worker."""

TYPE_CHECKING = False

if TYPE_CHECKING:
    from typing import Any, Literal, TypeVar

    T = TypeVar("T")
else:
    Any = T = object
    # Any generic class works here, because it accepts a subscript.
    Literal = tuple

__all__ = ["TYPE_CHECKING", "Any", "Literal", "T"]
