"""The recording that is under way, and what becomes of it at a fault."""

from __future__ import annotations

from _assertpoint.base import faults, sources
from _assertpoint.base.hints import TYPE_CHECKING

if TYPE_CHECKING:
    from _assertpoint.recording.recorder import Recorder


class Current:
    recorder: Recorder | None = None
    test_id: str | None = None


def swallows(error: Exception) -> bool:
    """For an exception in a callback, where a signal handler of the user's can run and raise too."""
    traceback = error.__traceback__
    while traceback is not None:
        path = traceback.tb_frame.f_code.co_filename
        if not sources.is_ours(path) and not sources.is_standard(path):
            return False
        traceback = traceback.tb_next
    recorder = Current.recorder
    if type(error) is not RecursionError:
        Current.recorder = None
        faults.tell()
    elif recorder is not None:
        recorder.is_interrupted = True
    return True
