"""The two ends of a tunnel over execnet: in pytest-xdist's controller, and in a worker on another host."""

from __future__ import annotations

import os
from _thread import get_ident
from contextlib import suppress

from _assertpoint import protocol
from _assertpoint.base.hints import Any
from _assertpoint.base.messaging import connection
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.messaging.encoding import encode
from _assertpoint.base.unmocked import unseen
from _assertpoint.relay import descendants
from _assertpoint.relay.switchboard import Switchboard


def serve_host(tunnel: Any, host: str) -> None:
    """Opens a connection to the adapter for each process of the host, and first sends the host's name."""
    switchboard = Switchboard(lambda stream, data: tunnel.send((stream, data)))
    endpoint, token = channel.address.split(":")
    relayed: protocol.Relayed = {"token": token, "host": host}
    known: set[int] = set()

    def receive(frame: tuple[int, bytes] | None) -> None:
        unseen.threads.add(get_ident())
        if frame is None:
            switchboard.hang_up()
            return
        if frame[0] not in known:
            known.add(frame[0])
            with suppress(OSError):
                end = connection.connect(endpoint)
                end.sendall(encode(relayed).encode() + b"\n")
                switchboard.add(frame[0], end)
        switchboard.deliver(*frame)

    tunnel.setcallback(receive, endmarker=None)


def reach_controller(tunnel: Any) -> str:
    """Returns the endpoint for the processes of this host."""
    switchboard = Switchboard(lambda stream, data: tunnel.send((stream, data)))

    def receive(frame: tuple[int, bytes] | None) -> None:
        # This is execnet's thread. If the debugger stopped it, the command to continue would never arrive.
        unseen.threads.add(get_ident())
        if frame is not None:
            switchboard.deliver(*frame)
        elif not channel.is_finished:
            channel.end_run()

    channel.end_descendants = descendants.end_all
    tunnel.setcallback(receive, endmarker=None)
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=switchboard.forget_parent)
    return switchboard.listen()
