"""Starts the runtime in a spawned worker. Most workers never fail, so the code for failures loads later."""

from _assertpoint.main import deferring

# Modules that every worker loads must import these as `from package import module`, and use them only in
# functions.
deferring.defer(
    "_assertpoint.base.patching.splicing",
    "_assertpoint.base.source.sites",
    "_assertpoint.debugger.attaching",
    "_assertpoint.debugger.moved_lines",
    "_assertpoint.debugger.stops",
    "_assertpoint.debugger.tracing",
    "_assertpoint.deciding.conditions",
    "_assertpoint.deciding.live",
    "_assertpoint.deciding.pausing",
    "_assertpoint.deciding.raise_site",
    "_assertpoint.deciding.retrying",
    "_assertpoint.describing.capturing",
    "_assertpoint.describing.failure_details",
    "_assertpoint.edits.applying",
    "_assertpoint.edits.rerunning",
    "_assertpoint.fate.try_regions",
    "_assertpoint.guards.compiling",
    "_assertpoint.main.interrupting",
)

from _assertpoint.main.wiring import inherit as start  # noqa: E402

__all__ = ["start"]
