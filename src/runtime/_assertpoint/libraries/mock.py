"""The calls that `unittest.mock` and its backport record."""

from __future__ import annotations

from typing import Any

from _assertpoint.libraries.facts import Library, Structure, has_class


def _structure(call: Any) -> Structure | None:
    if not (has_class(call, "unittest", "_Call") or has_class(call, "mock", "_Call")):
        return None
    *names, args, kwargs = tuple.__iter__(call)
    name = ".".join(["call", *filter(None, names)])
    return Structure("object", name, {"args": args, "kwargs": kwargs}, name)


LIBRARY = Library(structure=_structure)
