"""Runs a plain script, as `python script.py` would."""

from __future__ import annotations

import os
import sys
from functools import partial
from importlib import import_module
from importlib.machinery import SourceFileLoader
from types import CodeType, TracebackType
from typing import Any

from _assertpoint.base import settings
from _assertpoint.base.patching.fitting import AllOrNothing
from _assertpoint.base.patching.wrapping import Original, around, drop_our_frames
from _assertpoint.base.source import sources
from _assertpoint.base.tracking import session
from _assertpoint.base.tracking.tests import Test
from _assertpoint.base.unmocked import pristine
from _assertpoint.deciding.failures import post_mortem
from _assertpoint.frameworks.shared.adapting import adapt_libraries
from _assertpoint.frameworks.shared.entry import Run, lead_path_with, new_main
from _assertpoint.guards.loader import guarded_code
from _assertpoint.recording import control as recording


def run() -> Run:
    path = settings.options["program"]
    sources.add_test_file(path)
    session.switch_to(Test(None, "call"))
    session.note_test_count(1)
    sys.argv = [path, *settings.options["args"]]
    lead_path_with(os.path.dirname(os.path.realpath(path)))
    module = new_main(path)
    vars(module).update(__file__=path, __loader__=SourceFileLoader("__main__", path))
    adapt_libraries()
    try:
        code = _code_of(path)
        recording.begin(session.test)
        yield partial(exec, code, vars(module))
    except SystemExit as leaving:
        return _exit_code(leaving.code)
    except KeyboardInterrupt:
        # Re-raise, because only the interpreter can exit the way that it does after Ctrl+C.
        around(sys, "excepthook", _print_without_our_frames)
        raise
    except BaseException as exception:
        post_mortem(exception, session.test)
        _print_without_our_frames(sys.excepthook, type(exception), exception, None)
        return 1
    return 0


def guard_in_child() -> None:
    """A spawned worker runs the script again, through `runpy`."""

    def get_code(original: Original, *args: Any) -> Any:
        found, path = original(*args), settings.options["program"]
        # The path's position among the arguments differs between Python versions.
        if path not in args:
            return found
        return (_code_of(path), *found[1:]) if isinstance(found, tuple) else _code_of(path)

    with AllOrNothing("a script's spawned workers"):
        around(import_module("runpy"), "_get_code_from_file", get_code)


def _code_of(path: str) -> CodeType:
    if settings.options["debug"]:
        return guarded_code(path)
    return compile(pristine.read_bytes(path), path, "exec", dont_inherit=True)


def _exit_code(code: object) -> int:
    if code is None or isinstance(code, int):
        return code or 0
    sys.stderr.write(f"{code}\n")
    return 1


def _print_without_our_frames(
    hook: Original, kind: type, exception: BaseException, _: TracebackType | None
) -> None:
    drop_our_frames(exception)
    hook(kind, exception, exception.__traceback__)
