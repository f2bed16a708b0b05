"""Starts the runtime in the first process of a run, and hands over to a framework."""

from __future__ import annotations

import os
import sys
import threading
from collections.abc import Callable, Generator
from importlib import import_module
from typing import Any, NoReturn

from _assertpoint.base import settings
from _assertpoint.base.inspecting.frames import note_launcher
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.tracking import session
from _assertpoint.debugger import tracing
from _assertpoint.deciding import jobs
from _assertpoint.deciding.report import ask_for_verdict
from _assertpoint.frameworks.shared import choice, entry, measuring
from _assertpoint.main import interrupting, spare, wiring
from _assertpoint.recording import control as recording

# Load now, while the runtime's bytecode can be cached and the project is not on `sys.path`.
recording.load()

_INTERRUPTED = 2
_USAGE_ERROR = 4


def main(launcher: dict[str, object]) -> Generator[Callable[[], Any], Any, NoReturn]:
    note_launcher(launcher)
    channel.address = os.environ.pop("ASSERTPOINT_CHANNEL")
    channel.is_root = True
    if sys.platform == "win32":
        import_module("_assertpoint.base.windows").prepare_root()
    wiring.answer_adapter(runs_tests=True)
    ready_for = spare.stand_by() if channel.address == "spare" else None
    options = channel.request({"type": "join"})
    settings.set_options(options)
    if not options.get("program") and not ready_for:
        entry.lead_path_with(os.getcwd())
    try:
        options["framework"] = framework = choice.choose(options)
    except choice.UnusableError as error:
        channel.request({"type": "problem", "message": str(error)})
        sys.exit(_USAGE_ERROR)
    if ready_for not in (None, framework):
        spare.give_up()
    version = ".".join(map(str, sys.version_info[:3]))
    channel.send(
        {"type": "environment", "python": sys.executable, "version": version, "framework": framework}
    )
    if ready_for:
        wiring.guard_tests()
    elif not options["discover"]:
        wiring.watch()
    # This import is slow, so it runs while the client is still sending its breakpoints.
    runner = import_module(f"_assertpoint.frameworks.{framework}.runner")
    try:
        channel.request({"type": "ready"})
        if options["coverage"] and not options["discover"]:
            measuring.start()
        tracing.reclaim_thread()
        recording.begin(session.test)
        code: int = yield from runner.run()
    except KeyboardInterrupt:
        if not interrupting.was_interrupted():
            raise
        code = _INTERRUPTED

    # Wait for the threads now. Python does so at shutdown too, but then a late failure can no longer pause.
    yield vars(threading).get("_shutdown", lambda: None)
    recording.end()
    measuring.finish()
    jobs.collect()
    ask_for_verdict(session.test, "passed", final=False)
    recording.stop()
    channel.request({"type": "done"})
    sys.exit(code)
