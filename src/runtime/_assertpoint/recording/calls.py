"""One run of a function."""

from __future__ import annotations

from _assertpoint.recording.functions import Function
from _assertpoint.recording.objects import Seen

#: The number of a call that is left out, with all below it.
MUTED = 0


class Call:
    __slots__ = (
        "caller",
        "distance",
        "exception",
        "function",
        "gaps",
        "has_ended",
        "is_suspended",
        "line",
        "number",
        "scope",
        "site",
        "stepped",
        "verified",
    )

    def __init__(self, scope: Seen, function: Function) -> None:
        self.number, self.scope, self.function = scope.number, scope, function
        self.caller: Call | None = None
        #: How many frames further up the caller's is.
        self.distance = 0
        self.line = 0
        self.is_suspended = self.has_ended = False
        #: For a generator expression: the instruction that has resumed it.
        self.site: tuple[int, int] | None = None
        #: The last that has reached it.
        self.exception: Seen | None = None
        #: The rounds in which it was last known to be this frame, and to be on this line.
        self.verified = self.stepped = 0
        #: How many gaps had begun by its last step.
        self.gaps = 0
