"""The recording that is under way, and what becomes of it at a fault."""

from __future__ import annotations

from _assertpoint.base.hints import Any
from _assertpoint.base.messaging import faults
from _assertpoint.base.source import sources
from _assertpoint.base.tracking import session


class Current:
    #: A `Recorder` or None. A process that records nothing does not import that class.
    recorder: Any = None
    test_id: str | None = None
    #: An event was lost on a full stack, where even the call of a function would fail again.
    has_overflowed = False

    @staticmethod
    def replace(recorder: Any) -> None:
        earlier, Current.recorder = Current.recorder, recorder
        if earlier is not None:
            earlier.heap.objects.break_cycles()

    @staticmethod
    def give_up_for_inspection() -> None:
        session.test.inspects_heap = True
        Current.replace(None)


def swallows(error: Exception) -> bool:
    """For an exception in a callback, where a signal handler of the user's can run and raise too."""
    traceback = error.__traceback__
    while traceback is not None:
        path = traceback.tb_frame.f_code.co_filename
        if not sources.is_ours(path) and not sources.is_standard(path):
            return False
        traceback = traceback.tb_next
    Current.recorder = None
    faults.tell()
    return True
