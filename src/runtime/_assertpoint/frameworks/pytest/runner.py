"""Runs pytest in this process, with Assertpoint's plugins."""

from __future__ import annotations

import ast
import os
import runpy
import sys
from functools import partial
from pathlib import Path
from typing import Any

import _pytest.config
import pytest
from _pytest.assertion import rewrite

from _assertpoint.base import settings
from _assertpoint.base.inspecting.frames import hooked_frames
from _assertpoint.base.inspecting.names import UNKNOWN, Scope
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.patching.wrapping import Original, around, drop_our_frames
from _assertpoint.base.source import sources
from _assertpoint.frameworks.shared import cases
from _assertpoint.frameworks.shared.choice import install_hint
from _assertpoint.frameworks.shared.entry import Run, new_main
from _assertpoint.guards.loader import guarded_code

__tracebackhide__ = True

_OLDEST = (7, 4)


def run() -> Run:
    if getattr(pytest, "version_tuple", (0,))[:2] < _OLDEST:
        remedy = install_hint("--upgrade pytest")
        message = f"pytest {pytest.__version__} is too old: 7.4 or newer is needed. {remedy}."
        channel.send({"type": "problem", "message": message})
        return pytest.ExitCode.USAGE_ERROR
    options = settings.options
    from _assertpoint.frameworks.pytest import items, selection

    # pytest chooses its config file, its root and its first `conftest.py` files by the named paths.
    named = selection.paths_to_name(options["tests"], os.getcwd()) if options["configFrom"] == "tests" else []
    items.Current.named_paths = len(named)
    args = [*named, *options["args"]]
    if options["discover"]:
        args += ["--collect-only"]
    elif options["failFast"]:
        args += ["--exitfirst"]
    sys.argv = ["pytest", *args]
    new_main("-m", "pytest")
    install()
    try:
        # As `python -m pytest` does.
        public = partial(runpy.run_module, run_name="__main__")
        yield partial(vars(runpy).get("_run_module_as_main", public), "pytest")
    except SystemExit as leaving:
        return int(leaving.code or 0) if not isinstance(leaving.code, str) else 1
    except Exception as error:
        config = getattr(items.Current, "config", None)
        if not (config and config.pluginmanager.has_plugin("session")):
            raise
        # pytest raises like this when its final garbage collection causes a warning that is an error.
        drop_our_frames(error)
        sys.excepthook(type(error), error, error.__traceback__)
        return 1
    return 0


def install() -> None:
    """Affects the next pytest run in this process, but not the pytest runs that its tests start."""
    from _assertpoint.frameworks.pytest import (
        collection,
        counting,
        items,
        running,
        strays,
        whole_run,
        worker_count,
        workers,
    )

    def get_config(original: Original, *args: Any, **kwargs: Any) -> pytest.Config:
        _pytest.config.get_config = original
        config: pytest.Config = original(*args, **kwargs)
        config.pluginmanager.register(collection.Collection(), "assertpoint-collection")
        if settings.options.get("preview"):
            config.pluginmanager.register(collection.Preview(), "assertpoint-preview")
        if not settings.options["discover"]:
            of_plugins, of_xdist = strays.Strays(), workers.Workers()
            own = running.Running(of_xdist.take_report, of_plugins.take_report)
            config.pluginmanager.register(own, "assertpoint-running")
            config.pluginmanager.register(of_plugins, "assertpoint-strays")
            config.pluginmanager.register(of_xdist, "assertpoint-workers")
            config.pluginmanager.register(counting.Counting(), "assertpoint-counting")
            config.pluginmanager.register(whole_run.WholeRun(), "assertpoint-whole-run")
            if channel.is_root:
                config.pluginmanager.register(worker_count.WorkerCount(), "assertpoint-worker-count")
        items.Current.config = config
        return config

    around(_pytest.config, "get_config", get_config)
    if not settings.options["discover"]:
        cases.install()
        around(rewrite, "_read_pyc", _read_cache)


def _read_cache(original: Original, source: Path, *rest: Any) -> Any:
    """Returns guarded code as if it were cached, so pytest writes no file that a plain run would read."""
    path = str(source)
    if sources.is_user(path):
        sources.add_test_file(path)
    if not settings.options["debug"] or not sources.is_test(path):
        return original(source, *rest)
    # A plugin may have wrapped this function too.
    loading = next((each for each in hooked_frames() if each.f_code.co_name == "exec_module"), None)
    config = Scope.of(loading).resolve(("self", "config")) if loading else UNKNOWN
    if config is UNKNOWN:
        message = f"{path} has no guards, so its failures pause post-mortem (a plugin imports it)."
        channel.send({"type": "notice", "message": message})
        return original(source, *rest)

    def rewrite_asserts(tree: ast.Module, text: bytes) -> None:
        rewrite.rewrite_asserts(tree, text, path, config)

    return guarded_code(
        path, rewrite_asserts, f"pytest {pytest.__version__} {config.getini('enable_assertion_pass_hook')}"
    )
