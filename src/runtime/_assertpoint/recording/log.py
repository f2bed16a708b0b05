"""The entries of one recording. `src/protocol/recording.ts` says what each kind holds."""

from __future__ import annotations

import itertools

from _assertpoint import protocol
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.unmocked.locks import ReentrantLock

#: So many entries of the longest text still fit into one message.
_BATCH = 500
_serials = itertools.count(1)


class Log:
    def __init__(self) -> None:
        self.serial = next(_serials)
        self._entries: list[protocol.LogEntry] = []
        # Each of these is one step of the interpreter, so threads need no lock to record.
        self.add = self._entries.append
        self.new_number = itertools.count(1).__next__
        self._sent = 0
        self._lock = ReentrantLock()

    def send(self) -> int:
        """Sends what the adapter does not have yet. Returns how many entries it then has."""
        with self._lock:
            for left in range(len(self._entries), 0, -_BATCH):
                batch = self._entries[: min(left, _BATCH)]
                del self._entries[: len(batch)]
                start, self._sent = self._sent, self._sent + len(batch)
                channel.send({"type": "recorded", "serial": self.serial, "start": start, "entries": batch})
            return self._sent
