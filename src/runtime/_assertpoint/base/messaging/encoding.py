"""Messages as JSON, in a size that the adapter accepts."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from _assertpoint.base.hints import Any
from _assertpoint.base.unmocked import isolation

_MESSAGE_LIMIT = 15_000_000
_TEXT_LIMITS = (100_000, 1000)


@cache
def _json() -> tuple[Callable[[object], str], Callable[[str], Any]]:
    """Imports `json` late, so that workers start quickly, and as a copy that no test can mock."""
    json = isolation.own_copy("json")
    encoder = json.JSONEncoder(separators=(",", ":"), default=str, check_circular=False, allow_nan=False)
    return encoder.encode, json.JSONDecoder().decode


def encode(message: object) -> str:
    text = _json()[0](message)
    for limit in _TEXT_LIMITS:
        if len(text) <= _MESSAGE_LIMIT:
            break
        text = _json()[0](_shortened(message, limit))
    if len(text) > _MESSAGE_LIMIT:
        raise ValueError(f"A message of {len(text):,} bytes is too large to send.")
    return text


def decode(text: str) -> Any:
    return _json()[1](text)


def _shortened(value: Any, limit: int) -> Any:
    if isinstance(value, dict):
        # A diff of shortened values would show false differences.
        kept = ((key, item) for key, item in value.items() if key != "comparison")
        return {key: item if key in ("id", "testId") else _shortened(item, limit) for key, item in kept}
    if isinstance(value, (list, tuple)):
        return [_shortened(item, limit) for item in value]
    return (
        f"{value[:limit]}… [cut: too large to send]"
        if isinstance(value, str) and len(value) > limit
        else value
    )
