"""The object that guarded code calls."""

from __future__ import annotations

import sys
from _thread import get_ident
from collections import defaultdict
from types import CodeType, SimpleNamespace

from _assertpoint.base.hints import TYPE_CHECKING, Any, T
from _assertpoint.base.planting import Planted, plant
from _assertpoint.deciding import live
from _assertpoint.deciding.report import GOES_ON
from _assertpoint.fate import notes

if TYPE_CHECKING:
    from _assertpoint.describing.incidents import Site


_getframe = sys._getframe
_exc_info = sys.exc_info


class Guard(Planted):
    def __init__(self) -> None:
        self._repeating: set[int] = set()

    def failed(self, site: Site) -> tuple[type[BaseException], ...]:
        try:
            exception = _exc_info()[1]
            action = None if exception is None else live.statement_failed(exception, _getframe(1), site)
        except Exception:
            # The stack is full, and a guard further up has more room; or the interpreter is shutting down.
            return ()
        if action == "retry":
            self._repeating.add(get_ident())
        return (BaseException,) if action in GOES_ON else ()

    def again(self) -> bool:
        repeating = get_ident() in self._repeating
        self._repeating.discard(get_ident())
        return repeating

    def note(self, place: tuple[int, int], manager: T) -> T:
        try:
            notes.enter(_getframe(1), place, manager)
        except Exception:
            # As above. Without the note, the manager is judged by its name.
            pass
        return manager

    def __reduce__(self) -> tuple[Any, ...]:
        """cloudpickle and dill send functions to processes without this runtime, where guards do nothing."""
        from typing import cast

        return SimpleNamespace, (), {"failed": defaultdict(tuple).__getitem__, "note": cast}


_guard = Guard()


def bind(code: CodeType) -> CodeType:
    return plant(code, _guard)
