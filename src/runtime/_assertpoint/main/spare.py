"""A spare is a Python that starts up in advance, runs none of the project's code, and waits for a run."""

from __future__ import annotations

import os
import sys
from importlib import import_module
from typing import NoReturn

from _assertpoint import protocol
from _assertpoint.base import settings
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.messaging.encoding import decode
from _assertpoint.base.source import sources
from _assertpoint.debugger import loading
from _assertpoint.frameworks.shared import choice, entry
from _assertpoint.main import wiring

#: File timestamps are less precise than the system clock.
_TICK = 0.02


def give_up(*_: object) -> NoReturn:
    """Exits silently. The run then starts a new Python, which reports any error."""
    os._exit(0)


def stand_by() -> str:
    """Waits until a run sends the channel's address. Returns the framework that the spare has loaded."""
    with open(0, "rb", closefd=False) as orders:
        order: protocol.SpareOrder = decode(orders.readline().decode() or give_up())
        names = _project_names()
        try:
            framework = _prepare(order["options"], names)
        except BaseException:
            give_up()
        files = _files_read(order["python"])
        stamps = list(map(_stamp, files))
        # If the command is a shim, it could start a different interpreter later.
        is_direct = os.path.samefile(order["python"], sys.executable)
        has_changed = any(stamp and max(stamp[:2]) > order["started"] - _TICK for stamp in stamps)
        if not is_direct or has_changed or any(map(sources.is_user, _module_files())):
            give_up()
        channel.address = orders.readline().decode().strip()
    is_in_place = _identity(".") == _identity(order["options"]["cwd"])
    if (
        not channel.address
        or not is_in_place
        or (names, stamps) != (_project_names(), list(map(_stamp, files)))
    ):
        give_up()
    empty = os.open(os.devnull, os.O_RDONLY)
    os.dup2(empty, 0)
    os.close(empty)
    return framework


class _Fence:
    """Ends the spare if an import would run a project module, such as one that shadows a library."""

    def __init__(self, names: list[set[str]]) -> None:
        self._modules = {name.partition(".")[0] for each in names for name in each}

    def find_spec(self, name: str, path: object, target: object = None) -> None:
        if name in self._modules:
            give_up()


def _prepare(options: protocol.RuntimeOptions, names: list[set[str]]) -> str:
    vars(channel)["send"] = give_up
    settings.set_options({**options, "debug": False})
    entry.lead_path_with(os.getcwd())
    framework = choice.choose(options)
    sys.meta_path.insert(0, fence := _Fence(names))
    wiring.watch()
    import_module(f"_assertpoint.frameworks.{framework}.runner")
    sys.meta_path.remove(fence)
    if options["debug"]:
        loading.load_ahead()
    del vars(channel)["send"]
    return framework


def _project_names() -> list[set[str]]:
    """The importable names in the project's folders. A new name could shadow a module that is imported."""
    folders = {os.path.abspath(each) for each in (".", *sys.path)}
    names = (os.listdir(each) for each in sorted(filter(os.path.isdir, folders)) if entry.is_of_project(each))
    return [{name for name in each if _is_importable(name)} for each in names]


def _is_importable(name: str) -> bool:
    is_module = name.endswith((".py", ".pyc", ".so", ".pyd")) or "." not in name
    return is_module and name != "__pycache__"


def _module_files() -> list[str]:
    files = (
        vars(module).get("__file__") for module in list(sys.modules.values()) if type(module) is type(sys)
    )
    return [file for file in files if type(file) is str]


def _files_read(python: str) -> list[str]:
    """The paths to check for changes. Installing or removing a package changes its folder's timestamp."""
    libraries = [each for each in sys.path if not entry.is_of_project(each)]
    listings = ((each, os.listdir(each)) for each in libraries if os.path.isdir(each))
    path_files = (
        os.path.join(each, name) for each, names in listings for name in names if name.endswith(".pth")
    )
    return [python, os.path.join(sys.prefix, "pyvenv.cfg"), *libraries, *path_files, *_module_files()]


def _stamp(path: str) -> tuple[float, float, int, int] | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_mtime, status.st_ctime, status.st_size, status.st_ino


def _identity(folder: str) -> int | None:
    stamp = _stamp(folder)
    return stamp and stamp[-1]
