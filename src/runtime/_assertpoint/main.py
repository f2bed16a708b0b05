"""Starts the runtime and hands over to a framework."""

from __future__ import annotations

import os
import sys
import threading
from importlib import import_module

from _assertpoint import children, late, sources
from _assertpoint.background import evidence, futures, jobs, pools, processes, subprocesses, tasks, threads
from _assertpoint.channel import Message, channel
from _assertpoint.debugger import entry
from _assertpoint.guards import loader
from _assertpoint.reporting.report import settle
from _assertpoint.session import session

_USAGE_ERROR = 4


def main() -> int:
    # Workers import this module too, and need neither.
    from _assertpoint import measuring
    from _assertpoint.frameworks import choice

    channel.address = os.environ.pop("ASSERTPOINT_CHANNEL")
    channel.is_root = True
    entry.install()
    session.options = options = channel.request({"type": "join"})
    try:
        options["framework"] = framework = choice.choose(options)
    except choice.UnusableError as error:
        channel.request({"type": "problem", "message": str(error)})
        return _USAGE_ERROR
    version = ".".join(map(str, sys.version_info[:3]))
    channel.send(
        {"type": "environment", "python": sys.executable, "version": version, "framework": framework}
    )
    if not options["discover"]:
        _install()
    # The import is slow, and need not wait for the client to send its breakpoints.
    runner = import_module(f"_assertpoint.frameworks.{choice.MODULES[framework]}")
    channel.request({"type": "ready"})
    if options["coverage"] and not options["discover"]:
        measuring.start()
    late.tracing.reclaim_thread()

    code: int = runner.run()

    # As the interpreter is about to; but once it is shutting down, a late failure can no longer pause.
    vars(threading)["_shutdown"]()
    measuring.finish()
    jobs.collect()
    settle(session.test, "passed", final=False)
    channel.request({"type": "done"})
    return code


def inherit(inheritance: Message) -> None:
    """Starts the runtime in a spawned worker."""
    channel.address = inheritance["address"]
    session.options, session.policy = inheritance["options"], inheritance["policy"]
    sources.test_patterns[:] = inheritance["test_patterns"]
    for path in inheritance["test_files"]:
        sources.add_test_file(path)
    entry.install()
    _install()
    if session.options["framework"] == "program":
        import_module("_assertpoint.frameworks.program").guard_in_child()


def _install() -> None:
    for module in (children, threads, futures, pools, processes, tasks, subprocesses, evidence):
        module.install()
    if session.options["debug"]:
        loader.install()
