"""Listens to Python's audit events, which fire even if a test has patched or renamed a function."""

from __future__ import annotations

import sys
from collections.abc import Callable

from _assertpoint.base.hints import Any
from _assertpoint.base.messaging.faults import contained

Listener = Callable[[str, Any], None]

_listeners: dict[str, Listener] = {}


def listen(listener: Listener, *events: str) -> None:
    """Call this as late as possible: an audit hook slows down every event, and cannot be removed."""
    if not _listeners:
        sys.addaudithook(_on_event)
    _listeners.update(dict.fromkeys(events, listener))


def _on_event(event: str, arguments: Any, listeners: dict[str, Listener] = _listeners) -> None:
    if event in listeners:
        with contained:
            listeners[event](event, arguments)
