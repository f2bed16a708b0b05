"""Keeps a copy of what a test prints, for runners that capture nothing themselves."""

from __future__ import annotations

import sys
from contextlib import suppress
from functools import partial
from io import StringIO
from typing import Any

from _assertpoint import protocol
from _assertpoint.describing.values import OPERAND_LIMIT, sections

_RUNNERS = ("unittest.", "nose2.", "absl.testing.", "django.test.")


class Transcript:
    def __init__(self) -> None:
        self._written: dict[str, list[str]] = {"stdout": [], "stderr": []}
        self._room = OPERAND_LIMIT

    def listen(self) -> None:
        for name in self._written:
            self._listen_to(getattr(sys, name), name)

    def listen_to_buffers(self) -> None:
        """Listens to the buffers with which a runner replaces the streams, for `--buffer`."""
        for name in self._written:
            stream = getattr(sys, name)
            buffer = getattr(stream, "_buffer", stream)
            if isinstance(buffer, StringIO) and "write" not in vars(buffer):
                self._listen_to(buffer, name)

    def _listen_to(self, stream: Any, name: str) -> None:
        # The stream itself stays in place, with its type and its descriptor.
        with suppress(AttributeError):
            stream.write = partial(self._write, stream.write, name)

    def _write(self, write: Any, name: str, text: str) -> Any:
        count = write(text)
        caller = sys._getframe().f_back
        if self._room >= 0 and not (caller and str(caller.f_globals.get("__name__")).startswith(_RUNNERS)):
            self._room -= len(text)
            self._written[name].append(text if self._room >= 0 else f"{text[: self._room]}… [cut]")
        return count

    def sections(self) -> list[protocol.OutputSection]:
        return sections(*((name, "".join(parts)) for name, parts in self._written.items()))

    def take(self) -> list[protocol.OutputSection]:
        taken = self.sections()
        self._written = {name: [] for name in self._written}
        self._room = OPERAND_LIMIT
        return taken
