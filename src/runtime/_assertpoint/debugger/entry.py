"""The two ways in which a process comes to need the debugger: the adapter's command, and `breakpoint()`."""

from __future__ import annotations

import sys
from _thread import get_ident

from _assertpoint import late, pristine
from _assertpoint.channel import channel, commands
from _assertpoint.reporting.report import busy
from _assertpoint.session import session


def install() -> None:
    commands["attach"] = lambda message: late.attaching.attach(message)
    commands["trace"] = lambda message: late.tracing.on_command(message)
    if pristine.modules["os"].environ.get("PYTHONBREAKPOINT") != "0":
        sys.breakpointhook = _breakpoint


def forget_parent() -> None:
    if late.is_loaded:
        late.attaching.forget_parent()


def _breakpoint(*args: object, **kwargs: object) -> None:
    """Without a debugger it does nothing, as pdb would have no terminal."""
    if session.options["debug"] and get_ident() not in busy:
        attached = late.tracing.call_untraced(lambda: channel.request({"type": "breakpoint"})["attached"])
        if attached:
            late.tracing.stop_at_next_line(sys._getframe(1), is_step=False)
