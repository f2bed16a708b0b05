"""Connects the parts of the runtime, in the same way for every process."""

from __future__ import annotations

from functools import partial
from importlib import import_module

from _assertpoint.background import (
    children,
    evidence,
    futures,
    pools,
    processes,
    subprocesses,
    tasks,
    threads,
)
from _assertpoint.base import settings
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.source import sources, versions
from _assertpoint.base.tracking import lasting
from _assertpoint.base.tracking import work as works
from _assertpoint.debugger import entry
from _assertpoint.guards import loader
from _assertpoint.main import commands, interrupting


def answer_adapter(*, runs_tests: bool) -> None:
    entry.install()
    if runs_tests:
        interrupting.install()
    channel.on_command = partial(commands.carry_out, runs_tests=runs_tests)


def watch(*, runs_tests: bool = True) -> None:
    for module in (children, threads, futures, pools, processes, tasks, subprocesses, evidence):
        module.install()
    guard_tests(runs_tests=runs_tests)


def guard_tests(*, runs_tests: bool = True) -> None:
    if settings.options["debug"]:
        # While a worker lives, no swap is known to be safe anyway.
        if runs_tests:
            lasting.install()
            versions.note_beginning()
        loader.install()


def inherit(inheritance: children.Inheritance) -> None:
    """Takes over what the parent process knows."""
    channel.address = inheritance["address"]
    settings.set_options(inheritance["options"])
    settings.set_policy(inheritance["policy"])
    sources.test_patterns[:] = inheritance["test_patterns"]
    for path in inheritance["test_files"]:
        sources.add_test_file(path)
    works.local.starting = inheritance["work"]
    if inheritance["prints_utf8"]:
        import_module("_assertpoint.base.windows").print_utf8()
    runs_tests = not inheritance["entry"].endswith(".worker")
    answer_adapter(runs_tests=runs_tests)
    watch(runs_tests=runs_tests)
    if settings.options["framework"] == "program":
        import_module("_assertpoint.frameworks.program.runner").guard_in_child()
