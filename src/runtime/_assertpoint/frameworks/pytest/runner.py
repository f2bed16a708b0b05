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

from _assertpoint.base import sources
from _assertpoint.base.channel import channel
from _assertpoint.base.patching import Original, around
from _assertpoint.base.session import session
from _assertpoint.frameworks.shared import cases
from _assertpoint.frameworks.shared.choice import install_hint
from _assertpoint.guards.loader import guarded_code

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
    from _assertpoint.frameworks.pytest import collection, items, running, workers

    def get_config(original: Original, *args: Any, **kwargs: Any) -> pytest.Config:
        _pytest.config.get_config = original
        config: pytest.Config = original(*args, **kwargs)
        config.pluginmanager.register(collection.Collection(), "assertpoint-collection")
        if session.options.get("preview"):
            config.pluginmanager.register(collection.Preview(), "assertpoint-preview")
        if not session.options["discover"]:
            config.pluginmanager.register(running.Running(), "assertpoint-running")
            config.pluginmanager.register(workers.Workers(), "assertpoint-workers")
        items.Current.config = config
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
