"""Starts the runtime in a worker of pytest-xdist on another host."""

from __future__ import annotations

import os

from _assertpoint.base.messaging.channel import Message
from _assertpoint.base.source import sources
from _assertpoint.main import xdist_worker
from _assertpoint.relay import gateways


def start(inheritance: Message) -> None:
    token = inheritance["address"].partition(":")[2]
    # xdist brings its own copy of pytest into the worker's folder.
    sources.library_folders += [os.path.join(os.getcwd(), name, "") for name in ("pytest", "_pytest")]
    xdist_worker.start(
        {**inheritance, "address": f"{gateways.reach_controller(inheritance['link'])}:{token}"}
    )
