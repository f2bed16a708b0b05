"""Connects the parts of the runtime, in the same way for every process."""

from __future__ import annotations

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
from _assertpoint.base.messaging.channel import Message, channel, commands
from _assertpoint.base.source import sources, versions
from _assertpoint.base.tracking import work as works
from _assertpoint.base.tracking.session import session
from _assertpoint.debugger import entry, moved_lines
from _assertpoint.deciding import live
from _assertpoint.deciding.report import shielded
from _assertpoint.edits import applying, rerunning
from _assertpoint.guards import application, guard, loader
from _assertpoint.recording import control as recording


def answer_debugger() -> None:
    entry.install(lambda exception, frame: live.exception_traced(exception, frame))
    trace = commands["trace"]
    commands["trace"] = lambda message: recording.follow_debugger(lambda: trace(message))
    commands["threadPositions"] = lambda message: recording.hand_over_threads()
    commands["recordWork"] = lambda work: recording.take_up(work["is_recorded"])


def watch() -> None:
    for module in (children, threads, futures, pools, processes, tasks, subprocesses, evidence):
        module.install()
    guard_tests()


def guard_tests() -> None:
    if session.options["debug"]:
        loader.install()
        _follow_edits()


def _follow_edits() -> None:
    def commit(message: Message) -> None:
        applying.commit(message)
        application.forget_edited()
        moved_lines.follow_edit()
        recording.forget_old_code()

    commands["prepareEdits"] = lambda message: applying.prepare(message)
    commands["loadedFiles"] = lambda message: [{"path": path} for path in list(versions.loaded)]
    commands["source"] = lambda message: "\n".join(versions.lines_of(versions.source_of(message["path"])))
    commands["commitEdits"] = commit
    commands["movedFrames"] = lambda message: applying.moved_frames()
    commands["catchUp"] = lambda work: applying.catch_up(work["edits"])
    guard.follow_edits(lambda frame: shielded(lambda: rerunning.edited_statement(frame)))


def inherit(inheritance: Message) -> None:
    """Takes over what the parent process knows."""
    channel.address = inheritance["address"]
    session.options, session.policy = inheritance["options"], inheritance["policy"]
    sources.test_patterns[:] = inheritance["test_patterns"]
    for path in inheritance["test_files"]:
        sources.add_test_file(path)
    works.local.starting = inheritance["work"]
    if inheritance.get("prints_utf8"):
        import_module("_assertpoint.base.windows").print_utf8()
    answer_debugger()
    if not inheritance["entry"].endswith(".worker"):
        import_module("_assertpoint.main.interrupting").install()
    watch()
    if session.options["framework"] == "program":
        import_module("_assertpoint.frameworks.program.runner").guard_in_child()
