"""Runs pytest in this process, with Assertpoint's plugins."""

from __future__ import annotations

import ast
import os
import sys
from pathlib import Path
from types import ModuleType
from typing import Any

import _pytest.config
import pytest
from _pytest.assertion import rewrite

from _assertpoint import sources
from _assertpoint.channel import channel
from _assertpoint.frameworks import cases
from _assertpoint.frameworks.choice import install_hint
from _assertpoint.guards.loader import guarded_code
from _assertpoint.patching import Original, around
from _assertpoint.session import session

__tracebackhide__ = True

_OLDEST = (7, 4)


def run() -> int:
    if getattr(pytest, "version_tuple", (0,))[:2] < _OLDEST:
        remedy = install_hint("--upgrade pytest")
        message = f"pytest {pytest.__version__} is too old: 7.4 or newer is needed. {remedy}."
        channel.send({"type": "problem", "message": message})
        return pytest.ExitCode.USAGE_ERROR
    options = session.options
    args = [*options["args"]]
    if options["discover"]:
        args += ["--collect-only"]
    elif options["failFast"]:
        args += ["--exitfirst"]
    sys.argv = [os.path.join(os.path.dirname(pytest.__file__), "__main__.py"), *args]
    install()
    return int(pytest.main(args))


def install() -> None:
    """Takes effect in the next pytest that this process starts, and not in those that its tests start."""
    from _assertpoint.frameworks import pytest_collection, pytest_items, pytest_running, pytest_workers

    def get_config(original: Original, *args: Any, **kwargs: Any) -> pytest.Config:
        _pytest.config.get_config = original
        config: pytest.Config = original(*args, **kwargs)
        config.pluginmanager.register(pytest_collection.Collection(), "assertpoint-collection")
        if session.options.get("preview"):
            config.pluginmanager.register(pytest_collection.Preview(), "assertpoint-preview")
        if not session.options["discover"]:
            config.pluginmanager.register(pytest_running.Running(), "assertpoint-running")
            config.pluginmanager.register(pytest_workers.Workers(), "assertpoint-workers")
        pytest_items.Current.config = config
        return config

    around(_pytest.config, "get_config", get_config)
    if not session.options["discover"]:
        cases.install()
        around(rewrite.AssertionRewritingHook, "exec_module", _execute_module)


def _execute_module(original: Original, hook: Any, module: ModuleType) -> None:
    """Takes the place of pytest's loader, whose cache a plain run would read."""
    path = str(module.__spec__ and module.__spec__.origin)
    if sources.is_user(path):
        sources.add_test_file(path)
    if not session.options["debug"] or not sources.is_test(path):
        original(hook, module)
        return

    def rewrite_asserts(tree: ast.Module, source: bytes) -> None:
        rewrite.rewrite_asserts(tree, source, path, hook.config)

    hook._rewritten_names[module.__name__] = Path(path)
    variant = f"pytest {pytest.__version__} {hook.config.getini('enable_assertion_pass_hook')}"
    exec(guarded_code(path, rewrite_asserts, variant), vars(module))
