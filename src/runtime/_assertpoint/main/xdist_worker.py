"""Starts the runtime in a local worker of pytest-xdist, which reports for itself."""

from __future__ import annotations

from _assertpoint.base.messaging.channel import Message, channel
from _assertpoint.base.tracking.session import session
from _assertpoint.frameworks.pytest import runner
from _assertpoint.frameworks.shared import measuring
from _assertpoint.main import wiring


def start(inheritance: Message) -> None:
    wiring.inherit(inheritance)
    channel.process_name = inheritance["name"]
    session.options = {**channel.request({"type": "join"}), "framework": "pytest"}
    channel.request({"type": "ready"})
    if session.options["coverage"]:
        measuring.start()
    runner.install()
