"""Carries out what the adapter asks of this process. All of it runs on the channel's reader thread."""

from __future__ import annotations

from _assertpoint import protocol
from _assertpoint.background import processes, subprocesses
from _assertpoint.base import settings
from _assertpoint.base.source import versions
from _assertpoint.base.tracking import session
from _assertpoint.debugger import entry, moved_lines, tracing
from _assertpoint.deciding import live
from _assertpoint.edits import applying
from _assertpoint.guards import application
from _assertpoint.main import interrupting
from _assertpoint.recording import control as recording


def carry_out(command: protocol.Command, *, runs_tests: bool) -> protocol.CommandResult:
    """A process that `runs_tests` is interrupted on Stop. Its workers are left to the teardown."""
    match command["type"]:
        case "policy":
            settings.set_policy(command["policy"])
        case "stopping":
            session.note_stop()
        case "interrupt":
            if runs_tests:
                interrupting.interrupt()
        case "attach":
            entry.attach(command["token"], on_raise=live.exception_traced)
            if runs_tests:
                interrupting.follow_pauses()
        case "trace":
            is_on, lines_only = command["on"], command["linesOnly"]
            recording.follow_debugger(lambda: tracing.switch(is_on, lines_only=lines_only))
        case "threadPositions":
            return recording.hand_over_threads()
        case "source":
            return "\n".join(versions.lines_of(versions.source_of(command["path"])))
        case "loadedFiles":
            loaded: list[protocol.LoadedFile] = [{"path": path} for path in list(versions.loaded)]
            return loaded
        case "prepareEdits":
            return applying.prepare(
                command, subprocesses.running_pythons(), has_workers=processes.has_children()
            )
        case "commitEdits":
            applying.commit()
            application.forget_edited()
            moved_lines.follow_edit()
            recording.forget_old_code()
        case "movedFrames":
            return applying.moved_frames()
    return None
