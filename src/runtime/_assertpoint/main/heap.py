"""Spares each full collection the objects of the runtime and the runner, a third of a small suite's."""

from __future__ import annotations

import gc

from _assertpoint.base.collector import is_frozen

#: These could tell that objects are set aside. eventlet, for one, finds the locks that it replaces so.
_SEARCHES = ("get_objects", "get_referrers", "get_freeze_count", "freeze", "unfreeze")
_unfreeze = gc.unfreeze
_withheld: dict[str, object] = {}


def set_aside() -> None:
    """Until `take_back`, or until anybody asks `gc` for one of its searches."""
    if is_frozen():
        return
    gc.freeze()
    _withheld.update({name: vars(gc).pop(name) for name in _SEARCHES})
    vars(gc).update(__getattr__=_look_up, __dir__=_list_names)


def take_back() -> None:
    """Before the exit too, or whatever these objects refer to would never be finalized."""
    if _withheld:
        _unfreeze()
        vars(gc).update({**_withheld, **vars(gc)})
        _withheld.clear()
        for name in ("__getattr__", "__dir__"):
            vars(gc).pop(name, None)


def _look_up(name: str) -> object:
    if name in (*_SEARCHES, "__all__"):
        take_back()
    if name not in vars(gc):
        raise AttributeError(f"module 'gc' has no attribute {name!r}")
    return vars(gc)[name]


def _list_names() -> list[str]:
    take_back()
    return list(vars(gc))
