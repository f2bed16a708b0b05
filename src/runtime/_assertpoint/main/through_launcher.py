"""What a launcher's Python runs. The adapter sends this file as text, right after `relay/arrival.py`."""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from _assertpoint.relay.arrival import open_output, receive_runtime


def through_launcher() -> None:
    with open_output() as output:
        if folder := receive_runtime(output):
            sys.path.insert(0, folder)
            from _assertpoint.relay.supervisor import supervise

            supervise(sys.stdin.buffer, output)
