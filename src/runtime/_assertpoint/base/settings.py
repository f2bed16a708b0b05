"""The settings that the adapter has sent to this process. Other modules only read them."""

from __future__ import annotations

from _assertpoint import protocol

#: Fixed for the run. A Python that a test starts with `subprocess` keeps this default.
options: protocol.RuntimeOptions = {"debug": False}  # type: ignore[typeddict-item]
#: The user can change the policy during the run.
policy: protocol.Policy = {
    "filters": {},
    "breakpoints": [],
    "rules": [],
    "tracing": False,
    "record": "never",
    "recordedTests": [],
}


def set_options(given: protocol.RuntimeOptions) -> None:
    global options
    options = given


def set_policy(given: protocol.Policy) -> None:
    global policy
    policy = given
