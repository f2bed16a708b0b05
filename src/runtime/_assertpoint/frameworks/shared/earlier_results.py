"""One run can take several Pythons. The runner's reports, such as JUnit XML, have to cover them all."""

from __future__ import annotations

from _assertpoint import protocol
from _assertpoint.base import settings
from _assertpoint.base.messaging.channel import channel


def take() -> list[protocol.EarlierResult]:
    """The results that this Python will not reach itself. Ask before the first test, and after the last."""
    if not (settings.options.get("follows") and channel.is_root):
        return []
    return channel.request({"type": "earlierResults"}).get("results", [])


def is_replaced() -> bool:
    """For a Python that has been interrupted: whether another will run the remaining tests."""
    return bool(settings.options["debug"] and channel.request({"type": "successor"}).get("follows"))
