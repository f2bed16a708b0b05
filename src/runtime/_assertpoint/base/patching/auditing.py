"""Hears of Python's audit events, which come whatever a test has patched, and under whatever name."""

from __future__ import annotations

import sys
from collections.abc import Callable

from _assertpoint.base.hints import Any
from _assertpoint.base.messaging.faults import contained

Listener = Callable[[str, Any], None]

_listeners: dict[str, Listener] = {}


def listen(listener: Listener, *events: str) -> None:
    """The hook costs time for every event of any kind, and cannot be removed. So call this late."""
    if not _listeners:
        sys.addaudithook(_on_event)
    _listeners.update(dict.fromkeys(events, listener))


def _on_event(event: str, arguments: Any, listeners: dict[str, Listener] = _listeners) -> None:
    if event in listeners:
        with contained:
            listeners[event](event, arguments)
