"""What guarded code records, so that the fate of its exceptions can be predicted."""

from __future__ import annotations

import weakref
from functools import partial
from types import FrameType

from _assertpoint.base.hints import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from _assertpoint.base.source.syntax import Position

#: The `try` and `with` regions of each file, by path. None if the source is not available.
regions_by_file: dict[str, Any] = {}
#: By frame id and position: a weak reference to the context manager entered there, or else its class.
entered: dict[tuple[int, Position], Any] = {}


def enter(frame: FrameType, place: Position, manager: object) -> None:
    key = (id(frame), place)
    try:
        # The callback is native, so that no trace function sees the call.
        entered[key] = weakref.ref(manager, partial(entered.pop, key))
    except TypeError:
        entered[key] = type(manager)
