"""Picks the framework, and checks that this interpreter can run it."""

from __future__ import annotations

import os
import re
import sys
from importlib.util import find_spec
from typing import Literal

from _assertpoint import protocol

#: The module to import, and what to install for it.
_PACKAGES = {
    "pytest": ("pytest", "pytest"),
    "nose2": ("nose2", "nose2"),
    "absltest": ("absl", "absl-py"),
    "django": ("django", "Django"),
}


class UnusableError(Exception):
    """The message names the cause and the fix."""


def choose(options: protocol.RuntimeOptions) -> protocol.Framework | Literal["program"]:
    if options.get("program"):
        return "program"
    framework = options["framework"]
    # Microsoft's extension calls Django's runner unittest, and tells them apart by this variable.
    if framework == "unittest" and os.environ.get("MANAGE_PY_PATH"):
        framework = "django"
    if framework == "auto":
        candidates = _candidates(options["hints"])
        if _are_dotted_names(options["tests"]):
            candidates = [name for name in candidates if name != "pytest"]
        framework = candidates[0]
    if framework in _PACKAGES:
        _require(*_PACKAGES[framework])
    return framework


def _candidates(hints: protocol.RuntimeOptionsHints) -> list[protocol.Framework]:
    """The possible frameworks, the most likely first."""
    candidates = [*hints["frameworks"]]
    if os.environ.get("MANAGE_PY_PATH") or (os.environ.get("DJANGO_SETTINGS_MODULE") and _has("django")):
        candidates.append("django")
    if hints["functions"]:
        # The other runners would silently ignore plain test functions.
        if candidates[:1] == ["django"] and _has("pytest_django"):
            candidates.insert(0, "pytest")
        finders: list[protocol.Framework] = ["pytest", "nose2"]
        candidates += [name for name in finders if _has(name)] or ["pytest"]
    if _has("pytest"):
        candidates.append("pytest")
    return [*candidates, "unittest"]


def _are_dotted_names(tests: list[str]) -> bool:
    def is_dotted(test: str) -> bool:
        parts = re.split(r"[ :]", test)[0].split(".")
        return len(parts) > 1 and parts[-1] != "py" and all(part.isidentifier() for part in parts)

    return bool(tests) and all(is_dotted(t) and "::" not in t and not os.path.exists(t) for t in tests)


def _has(module: str) -> bool:
    """A folder of that name in the project would count as a namespace package."""
    spec = find_spec(module)
    return spec is not None and spec.origin is not None


def _is_externally_managed() -> bool:
    """pip refuses to install into such a Python, which belongs to the system or to uv (PEP 668)."""
    marker = os.path.join(os.path.dirname(os.__file__), "EXTERNALLY-MANAGED")
    return sys.prefix == sys.base_prefix and os.path.isfile(marker)


def install_hint(requirement: str) -> str:
    if _is_externally_managed():
        name = requirement.split()[-1]
        return f"This Python is externally managed, so create a virtual environment with {name} in it"
    return f'Install it with "{sys.executable} -m pip install {requirement}"'


def _require(module: str, requirement: str) -> None:
    if not _has(module):
        raise UnusableError(
            f"{requirement} is not installed for {sys.executable}. {install_hint(requirement)}, "
            'or choose another interpreter or framework with the "python" or "framework" setting.'
        )
