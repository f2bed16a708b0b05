"""What a process needs only to describe an exception, to pause, or to compile guards. Reach it by `late`."""

from _assertpoint.debugger import attaching, stops, tracing
from _assertpoint.guards.compiling import compile_guarded
from _assertpoint.reporting import live
from _assertpoint.reporting.conditions import Judge
from _assertpoint.reporting.exceptions import steps_of
from _assertpoint.reporting.incident import Incident, without_none

__all__ = [
    "Incident",
    "Judge",
    "attaching",
    "compile_guarded",
    "live",
    "steps_of",
    "stops",
    "tracing",
    "without_none",
]
