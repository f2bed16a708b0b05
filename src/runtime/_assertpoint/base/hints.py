"""`typing` for the modules that every worker loads: importing the real one would take longer than they do."""

TYPE_CHECKING = False

if TYPE_CHECKING:
    from typing import Any, Literal, TypeVar

    T = TypeVar("T")
else:
    Any = T = object
    # Any generic class takes a subscript.
    Literal = tuple

__all__ = ["TYPE_CHECKING", "Any", "Literal", "T"]
