"""The pytest plugin that applies `workers`, as if `-n` had been on the command line."""

from __future__ import annotations

import sys
from collections.abc import Generator
from typing import Any

import pytest

from _assertpoint.base import settings
from _assertpoint.base.messaging.channel import channel
from _assertpoint.frameworks.shared.choice import install_hint

_FLAGS = {"numprocesses": "-n", "maxprocesses": "--maxprocesses="}


class WorkerCount:
    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_load_initial_conftests(
        self, early_config: pytest.Config, args: list[str]
    ) -> Generator[None, Any, None]:
        """Plugins such as pytest-cov decide in this hook whether the run has workers."""
        options = early_config.known_args_namespace
        if hasattr(options, "numprocesses") and (changes := _changes_to(options)):
            vars(options).update(changes)
            flags = [f"{_FLAGS[name]}{value}" for name, value in changes.items()]
            args[:] = _with_flags(args, flags)
            sys.argv[:] = _with_flags(sys.argv, flags)
            # xdist starts its workers with these.
            given = early_config.invocation_params
            object.__setattr__(given, "args", tuple(_with_flags(list(given.args), flags)))
        yield

    @pytest.hookimpl(hookwrapper=True)
    def pytest_cmdline_main(self, config: pytest.Config) -> Generator[None, Any, None]:
        """By now a `conftest.py` may have loaded xdist, or a plugin may have added `-n`."""
        if hasattr(config.option, "numprocesses"):
            vars(config.option).update(_changes_to(config.option))
        elif settings.options["workers"]:
            message = (
                f'"workers" needs pytest-xdist, so the tests run one by one. {install_hint("pytest-xdist")}.'
            )
            channel.send({"type": "notice", "message": message})
        yield


def _changes_to(options: Any) -> dict[str, int]:
    """Starts at most one worker for each test selected by id, and no worker for a single test."""
    wanted, tests = settings.options["workers"], settings.options["tests"]
    changes = {"numprocesses": wanted} if wanted else {}
    if not ((wanted or options.numprocesses) and tests and all("::" in test for test in tests)):
        return changes
    if len(tests) == 1:
        return {"numprocesses": 0}
    return {**changes, "maxprocesses": min(len(tests), options.maxprocesses or len(tests))}


def _with_flags(args: list[str], flags: list[str]) -> list[str]:
    """The last `-n` wins, and all that follows `--` is a path."""
    end = args.index("--") if "--" in args else len(args)
    return [*args[:end], *flags, *args[end:]]
