"""Starts the runtime in a worker of pytest-xdist on another host."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from _assertpoint.base.source import sources
from _assertpoint.main import xdist_worker
from _assertpoint.relay import gateways

if TYPE_CHECKING:
    from _assertpoint.background.children import Inheritance

    class _RemoteInheritance(Inheritance):
        #: The execnet channel to the controller.
        tunnel: object


def start(inheritance: _RemoteInheritance) -> None:
    token = inheritance["address"].partition(":")[2]
    # xdist brings its own copy of pytest into the worker's folder.
    sources.library_folders.extend(os.path.join(os.getcwd(), name, "") for name in ("pytest", "_pytest"))
    inheritance["address"] = f"{gateways.reach_controller(inheritance['tunnel'])}:{token}"
    xdist_worker.start(inheritance)
