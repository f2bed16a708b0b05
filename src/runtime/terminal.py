# What a terminal runs, as `python THIS PORT:TOKEN`. Every Python, however old, must be able to parse it.
import json
import os
import socket
import sys

port, token = sys.argv[1].split(":")
tunnel = socket.create_connection(("127.0.0.1", int(port)))
tunnel.sendall((json.dumps({"token": token, "version": sys.version_info[:2]}) + "\n").encode())
if sys.version_info >= (3, 10):  # noqa: UP036
    sys.path.insert(0, os.path.dirname(__file__))
    supervisor = __import__("_assertpoint.relay.supervisor", fromlist=["supervise"])
    supervisor.supervise(tunnel.makefile("rb"), tunnel.makefile("wb"))
