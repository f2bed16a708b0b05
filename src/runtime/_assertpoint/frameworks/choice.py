"""Picks the framework, and checks that this interpreter can run it."""

from __future__ import annotations

import os
import sys
from importlib.util import find_spec

from _assertpoint.channel import Message

MODULES = {"pytest": "pytest_runner", "unittest": "unittest_runner", "program": "program"}


class UnusableError(Exception):
    """Its message names the cause and the remedy."""


def choose(options: Message) -> str:
    if options.get("program"):
        return "program"
    framework: str = options["framework"]
    if framework == "auto":
        wants_pytest = options["hints"]["pytest"] or find_spec("pytest") is not None
        framework = "pytest" if wants_pytest and not _are_dotted_names(options["tests"]) else "unittest"
    if framework == "pytest":
        _require("pytest", "pytest")
    return framework


def _are_dotted_names(tests: list[str]) -> bool:
    def is_dotted(test: str) -> bool:
        parts = test.split(".")
        return len(parts) > 1 and parts[-1] != "py" and all(part.isidentifier() for part in parts)

    return bool(tests) and all(is_dotted(test) and not os.path.exists(test) for test in tests)


def install_hint(requirement: str) -> str:
    return f'Install it with "{sys.executable} -m pip install {requirement}"'


def _require(module: str, requirement: str) -> None:
    if find_spec(module) is None:
        raise UnusableError(
            f"{requirement} is not installed for {sys.executable}. {install_hint(requirement)}, "
            'or choose another interpreter or framework with the "python" or "framework" setting.'
        )
