"""What guarded code leaves behind, so that the fate of its exceptions can be foreseen."""

from __future__ import annotations

import weakref
from functools import partial
from types import FrameType

from _assertpoint.base.hints import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from _assertpoint.base.source.syntax import Position

#: By path, the `try` and `with` regions of a file. None if the source is not to be had.
regions_by_file: dict[str, Any] = {}
#: By frame and place: a weak reference to the manager that was entered there, or else its class.
entered: dict[tuple[int, Position], Any] = {}


def enter(frame: FrameType, place: Position, manager: object) -> None:
    key = (id(frame), place)
    try:
        # The callback is native, so that no trace function hears it.
        entered[key] = weakref.ref(manager, partial(entered.pop, key))
    except TypeError:
        entered[key] = type(manager)
