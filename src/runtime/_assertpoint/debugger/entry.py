"""The two ways in which a process comes to need the debugger: the adapter's command, and `breakpoint()`."""

from __future__ import annotations

import sys
from _thread import get_ident

from _assertpoint.base import settings
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.patching.wrapping import after_import
from _assertpoint.base.unmocked import pristine
from _assertpoint.base.unmocked.unseen import busy
from _assertpoint.debugger import attaching, tracing

_was_attached = False


def install() -> None:
    if pristine.modules["os"].environ.get("PYTHONBREAKPOINT") != "0":
        sys.breakpointhook = stop_in_caller
    after_import("pdb", replace_set_trace)


def attach(token: str, on_raise: attaching.OnRaise) -> None:
    """While the `caught` filter is on, `on_raise` is called for each frame that an exception reaches."""
    global _was_attached
    _was_attached = True
    attaching.attach(token, on_raise)


def replace_set_trace(module: object) -> None:
    vars(module)["set_trace"] = stop_in_caller


def forget_parent() -> None:
    if _was_attached:
        attaching.forget_parent()


def stop_in_caller(*args: object, **kwargs: object) -> None:
    """Replaces `breakpoint()` and `pdb.set_trace()`. Does nothing without a debugger: pdb has no terminal."""
    if settings.options["debug"] and get_ident() not in busy:
        attached = tracing.call_untraced(lambda: channel.request({"type": "breakpoint"})["attached"])
        if attached:
            tracing.stop_at_next_line(sys._getframe(1), is_step=False)
