"""Brings the runtime to a worker of pytest-xdist on another host, over xdist's own connection."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from _assertpoint import protocol
from _assertpoint.background import children
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.messaging.encoding import encode
from _assertpoint.base.patching.wrapping import Original, around
from _assertpoint.base.source import sources
from _assertpoint.base.unmocked import pristine
from _assertpoint.relay import gateways

_ARRIVAL = os.path.join(sources.RUNTIME_FOLDER, "_assertpoint", "relay", "arrival.py")
_ON_HOST = f"""
import binascii
found = survey(json.loads(channel.receive()))
channel.send(json.dumps(found))
answer = json.loads(channel.receive())
if "inheritance" in answer:
    for part, archive in answer["archives"].items():
        unpack(found["home"], part, binascii.a2b_base64(archive))
    tunnel = channel.gateway.newchannel()
    channel.send(tunnel)
    inheritance = dict(answer["inheritance"], folder=os.path.join(found["home"], "runtime"), tunnel=tunnel)
    exec({children.BOOTSTRAP!r}, dict(inheritance=inheritance))
"""
#: xdist copies these to each host, beside the project's folders.
_PYTEST = ("pytest", "_pytest")


def equip(gateway: Any, synced: list[Path]) -> str | None:
    """Installs the runtime in a worker. Returns None, or the reason why that is not possible."""
    from execnet import RemoteError

    host = gateway.remote_exec(pristine.read_bytes(_ARRIVAL).decode() + _ON_HOST)
    try:
        host.send(encode(channel.request({"type": "invite"})))
        message: protocol.HostMessage = {
            "type": "host",
            "name": gateway.id,
            "survey": host.receive(),
            "synced": [{"path": str(each), "name": each.name} for each in synced if each.name not in _PYTEST],
        }
        answer = channel.request(message)
        if "options" not in answer:
            host.send("{}")
            host.waitclose()
            return str(answer.get("refusal", "The run was stopped."))
        inheritance = children.inheritance("_assertpoint.main.remote_worker", gateway.id)
        inheritance["options"], inheritance["test_files"] = answer["options"], []
        host.send(encode({"inheritance": inheritance, "archives": answer["archives"]}))
        gateways.serve_host(host.receive(), gateway.id)
        host.waitclose()
    except RemoteError as error:
        return str(error).strip().splitlines()[-1]
    return None


def give_servers_a_child(group: Any) -> None:
    """A socket server would run the worker itself, and keep the runtime and the tests for its next client."""
    from execnet import XSpec

    servers: dict[int, Any] = {}

    def make_gateway(original: Original, spec: Any = None) -> Any:
        if not getattr(spec, "socket", None):
            return original(spec)
        # xdist replaces a crashed worker from the same object, and a server takes one client at a time.
        if id(spec) not in servers:
            server = XSpec(f"socket={spec.socket}//id={spec.id}-server//execmodel=thread")
            server.installvia = spec.installvia
            servers[id(spec)] = original(server)
        child = XSpec(f"popen//via={servers[id(spec)].id}//id={spec.id}")
        vars(child).update({name: getattr(spec, name) for name in ("chdir", "env", "execmodel", "nice")})
        gateway = original(child)
        gateway.spec = spec
        # `via` makes execnet end the child before the server through which the child is reached.
        spec.via = child.via
        return gateway

    around(group, "makegateway", make_gateway)
