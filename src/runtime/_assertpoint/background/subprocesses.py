"""Gets the traceback of a Python that a test started with `subprocess`."""

from __future__ import annotations

import os
import re
import sys
from contextlib import suppress

from _assertpoint.base import pristine, sources
from _assertpoint.base import work as works
from _assertpoint.base.channel import channel, decode, encode
from _assertpoint.base.hints import Any
from _assertpoint.base.patching import Original, after_import, around
from _assertpoint.base.session import session
from _assertpoint.deciding import report
from _assertpoint.describing import incidents

__tracebackhide__ = True

_SITE_FOLDER = os.path.join(sources.RUNTIME_FOLDER, "child_site")
_PYTHON = r"(?i)(^|[\s/\\\"'])python[\d.]*w?(\.exe)?($|[\s\"'])"
# With these Python would not load our `sitecustomize`, and nothing would tidy the environment up again.
_ISOLATED = r"(^|\s)-[a-zA-Z]*[EIS][a-zA-Z]*($|\s)"
_LONGEST_SHEBANG = 256


def install() -> None:
    after_import("subprocess", lambda subprocess: around(subprocess.Popen, "_execute_child", _execute))


def _execute(original: Original, popen: Any, command: Any, executable: Any, *rest: Any) -> None:
    preexec, close_fds, pass_fds, cwd, env, *others = rest
    if session.test.phase != "import":
        env = report.shielded(lambda: _invite(executable or command, command, env)) or env
    original(popen, command, executable, preexec, close_fds, pass_fds, cwd, env, *others)
    with suppress(AttributeError, OSError, TypeError):
        if pristine.modules["os"].getpgid(popen.pid) == popen.pid:
            channel.note_detached(popen.pid)


def _words(command: Any) -> list[str]:
    parts = command if isinstance(command, (list, tuple)) else [command]
    return [os.fsdecode(part) for part in parts if isinstance(part, (str, bytes, os.PathLike))]


def _invite(program: Any, command: Any, env: Any) -> dict[Any, Any] | None:
    """The environment for a Python child. Any other program gets the one that the test gave it."""
    first = "".join(_words(program)[:1])
    options = " ".join(word for word in _words(command)[:4] if "\n" not in word)
    if not (re.search(_PYTHON, first) or _is_python_script(first)) or re.search(_ISOLATED, options):
        return None
    given = dict(os.environ if env is None else env)
    if not all(isinstance(item, str) for pair in given.items() for item in pair):
        return None
    work = works.start("subprocess").portable()
    own_path = os.pathsep + given["PYTHONPATH"] if "PYTHONPATH" in given else ""
    invitation = encode({"address": channel.address, "work": work})
    return {**given, "PYTHONPATH": _SITE_FOLDER + own_path, "ASSERTPOINT_CHILD": invitation}


def _is_python_script(name: str) -> bool:
    from shutil import which

    path = which(name) if name and "\0" not in name else None
    try:
        with pristine.modules["io"].FileIO(path or "") as script:
            first_line = script.read(_LONGEST_SHEBANG).partition(b"\n")[0].decode("latin-1")
    except OSError:
        return False
    return bool(
        first_line.startswith("#!")
        and re.search(_PYTHON, first_line)
        and not re.search(_ISOLATED, first_line)
    )


def report_uncaught(invitation: str, exception: BaseException) -> None:
    """The child's side; see `child_site`."""
    invited = decode(invitation)
    channel.address = invited["address"]
    channel.process_name = os.path.basename(
        sys.argv[0] if sys.argv and sys.argv[0] != "-c" else sys.executable
    )
    channel.outlives_adapter = True
    incident = incidents.Incident(exception, "background", works.arrive(invited["work"]))
    report.deliver(channel.request, report.compose(incident, "evidence"))
