"""What this process knows of forks. Other modules only read the variables here."""

from __future__ import annotations

from types import FrameType

from _assertpoint.base.inspecting.frames import frames_from

#: How often this process has forked.
count = 0
#: In a forked process, the frames that are only copies of the parent's.
inherited_frames: set[FrameType] = set()


def note_fork() -> None:
    global count
    count += 1


def note_inherited(top: FrameType | None) -> None:
    global inherited_frames
    inherited_frames = set(frames_from(top))
