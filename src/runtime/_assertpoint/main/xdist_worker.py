"""Starts the runtime in a local worker of pytest-xdist, which reports for itself."""

from __future__ import annotations

from _assertpoint.background import children
from _assertpoint.base import settings
from _assertpoint.base.messaging.channel import channel
from _assertpoint.frameworks.pytest import runner
from _assertpoint.frameworks.shared import measuring
from _assertpoint.main import wiring


def start(inheritance: children.Inheritance) -> None:
    wiring.inherit(inheritance)
    channel.process_name = inheritance["name"]
    settings.set_options({**channel.request({"type": "join"}), "framework": "pytest"})
    channel.request({"type": "ready"})
    if settings.options["coverage"]:
        measuring.start()
    runner.install()
