"""The entries of one recording. `src/protocol/recording.ts` says what each kind holds."""

from __future__ import annotations

import itertools
import sys

from _assertpoint import protocol
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.unmocked.locks import ReentrantLock

#: So many entries of the longest text still fit into one message.
_BATCH = 500
_SENT: protocol.LogEntry = ("unknown", 0)
_serials = itertools.count(1)


class Log:
    def __init__(self) -> None:
        self.serial = next(_serials)
        self._entries: list[protocol.LogEntry] = [("python", sys.version_info[1])]
        # Each of these is one step of the interpreter, so threads need no lock to record.
        self.add, self.now = self._entries.append, self._entries.__len__
        self.new_number = itertools.count(1).__next__
        self._sent = 0
        self._lock = ReentrantLock()

    def send(self) -> int:
        """Sends what the adapter does not have yet. Returns how many entries it then has."""
        with self._lock:
            end = self.now()
            for start in range(self._sent, end, _BATCH):
                self._sent = min(start + _BATCH, end)
                batch = self._entries[start : self._sent]
                # An entry's index is its time, so its place stays taken.
                self._entries[start : self._sent] = [_SENT] * len(batch)
                channel.send({"type": "recorded", "serial": self.serial, "start": start, "entries": batch})
            return end
