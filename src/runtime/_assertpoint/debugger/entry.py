"""The two ways in which a process comes to need the debugger: the adapter's command, and `breakpoint()`."""

from __future__ import annotations

import sys
from _thread import get_ident

from _assertpoint.base.messaging.channel import Message, channel, commands
from _assertpoint.base.patching.wrapping import after_import
from _assertpoint.base.tracking.session import busy, session
from _assertpoint.base.unmocked import pristine
from _assertpoint.debugger import attaching, tracing


class _State:
    was_attached = False


def install(on_raise: attaching.OnRaise) -> None:
    """`on_raise` hears of each frame that an exception reaches, while the `caught` filter is on."""

    def attach(message: Message) -> None:
        _State.was_attached = True
        attaching.attach(message, on_raise)

    commands["attach"] = attach
    commands["trace"] = lambda message: tracing.on_command(message)
    if pristine.modules["os"].environ.get("PYTHONBREAKPOINT") != "0":
        sys.breakpointhook = stop_in_caller
    after_import("pdb", replace_set_trace)


def replace_set_trace(module: object) -> None:
    vars(module)["set_trace"] = stop_in_caller


def forget_parent() -> None:
    if _State.was_attached:
        attaching.forget_parent()


def stop_in_caller(*args: object, **kwargs: object) -> None:
    """For `breakpoint()` and `pdb.set_trace()`. Without a debugger it does nothing: pdb has no terminal."""
    if session.options["debug"] and get_ident() not in busy:
        attached = tracing.call_untraced(lambda: channel.request({"type": "breakpoint"})["attached"])
        if attached:
            tracing.stop_at_next_line(sys._getframe(1), is_step=False)
