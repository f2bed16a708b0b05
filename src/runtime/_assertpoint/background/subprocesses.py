"""Gets the traceback of a Python that a test started with `subprocess`."""

from __future__ import annotations

import os
import re
import sys
from _weakref import ref
from contextlib import suppress
from importlib import import_module

from _assertpoint.background import handover
from _assertpoint.base.hints import Any
from _assertpoint.base.inspecting.names import is_a
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.messaging.encoding import decode, encode
from _assertpoint.base.patching.hooks import Around, inside
from _assertpoint.base.patching.wrapping import follow
from _assertpoint.base.source import sources
from _assertpoint.base.tracking import session
from _assertpoint.base.tracking import work as works
from _assertpoint.base.unmocked import pristine
from _assertpoint.deciding import report
from _assertpoint.describing import capturing

_SITE_FOLDER = os.path.join(sources.RUNTIME_FOLDER, "child_site")
_PYTHON = r"(?i)(^|[\s/\\\"'])python[\d.]*w?(\.exe)?($|[\s\"'])"
_LONGEST_SHEBANG = 256
_QUOTED = r"\"[^\"]*\"|'[^']*'"
_SHELL_OPERATORS = r"[|;&`(]"
_path = pristine.modules["os.path"]

#: Weak references to the `Popen` of each Python that tests have started.
_started: set[Any] = set()


def install() -> None:
    follow("subprocess", lambda subprocess: inside(subprocess.Popen._execute_child, _execute))


def running_pythons() -> list[int]:
    children = (child() for child in list(_started))
    return [child.pid for child in children if child is not None and child.returncode is None]


def _execute(self: Any, args: Any, executable: Any, env: Any, shell: Any, creationflags: int) -> Around:
    if creationflags and sys.platform == "win32":
        import_module("_assertpoint.base.windows").note_child(creationflags)
    invited = None
    if session.test.phase != "import":
        invited = report.shielded(lambda: _invite(executable, _words(args), env, shell=bool(shell)))
    if (yield invited and {"env": invited}) is None:
        if invited:
            with suppress(TypeError):
                _started.add(ref(self, _started.discard))
        with suppress(AttributeError, OSError, TypeError):
            if pristine.modules["os"].getpgid(self.pid) == self.pid:
                channel.note_detached(self.pid)


def _words(command: Any) -> list[str]:
    parts = command if isinstance(command, (list, tuple)) else [command]
    return [os.fsdecode(part) for part in parts if isinstance(part, (str, bytes, os.PathLike))]


def _invite(executable: Any, words: list[str], env: Any, *, shell: bool) -> dict[Any, Any] | None:
    """The environment for a Python child. None for other programs, which keep the test's environment."""
    if shell:
        # The other commands of a pipeline would get the variables too.
        words = (
            words[0].split()
            if words and not re.search(_SHELL_OPERATORS, re.sub(_QUOTED, "", words[0]))
            else []
        )
    given = os.environ if env is None else env
    if not words or not is_a(given, (dict, os._Environ)):
        return None
    given = dict(given)
    if not all(type(item) is str for pair in given.items() for item in pair):
        return None
    program = words[0] if shell or executable is None else "".join(_words(executable))
    if not re.search(_PYTHON, program):
        words = _shebang_of(program, given.get("PATH", os.defpath))
        words = next((words[index:] for index, word in enumerate(words) if re.search(_PYTHON, word)), [])
    if not words or _is_isolated(words[1:]):
        return None
    work = handover.pack(works.start("subprocess"))
    own_path = os.pathsep + given["PYTHONPATH"] if "PYTHONPATH" in given else ""
    invitation = encode({"address": channel.address, "work": work})
    return {**given, "PYTHONPATH": _SITE_FOLDER + own_path, "ASSERTPOINT_CHILD": invitation}


def _is_isolated(arguments: list[str]) -> bool:
    """Whether Python would skip our `sitecustomize`, which removes our environment variables again."""
    rest = iter(arguments)
    for argument in rest:
        if argument.startswith("--"):
            continue
        option = re.fullmatch(r"(?s)-([^cmWX]*)([cmWX]?)(.*)", argument)
        if option and set(option[1]) & set("EIS"):
            return True
        if not option or argument == "-" or option[2] in ("c", "m"):
            break
        if option[2] and not option[3]:
            next(rest, None)
    return False


def _shebang_of(program: str, search_path: str) -> list[str]:
    folders = [""] if _path.dirname(program) else search_path.split(os.pathsep)
    with suppress(OSError, ValueError):
        path = next(filter(_path.isfile, (_path.join(folder, program) for folder in folders)), "")
        start = pristine.read_bytes(path, _LONGEST_SHEBANG)
        return start[2:].partition(b"\n")[0].decode("latin-1").split() if start.startswith(b"#!") else []
    return []


def report_uncaught(invitation: str, exception: BaseException) -> None:
    """Runs in the child; see `child_site`."""
    invited = decode(invitation)
    channel.address = invited["address"]
    channel.process_name = os.path.basename(
        sys.argv[0] if sys.argv and sys.argv[0] != "-c" else sys.executable
    )
    channel.outlives_adapter = True
    captured = capturing.CapturedException(exception, "background", handover.take_up(invited["work"]))
    channel.request(report.compose(captured, "evidence"))
