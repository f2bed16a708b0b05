"""Django's test cases."""

from __future__ import annotations

from types import FrameType

from _assertpoint.base.inspecting.variables import local_variables
from _assertpoint.base.tracking import session
from _assertpoint.libraries.facts import Fate, Library
from _assertpoint.libraries.unittest import in_test_case


def _async_test(frame: FrameType) -> Fate:
    """Django runs an `async def` test through `async_to_sync`, which other code can use too."""
    case = session.test.case
    method = getattr(case, getattr(case, "_testMethodName", ""), None)
    is_test = method is not None and local_variables(frame).get("self") is method
    return Fate.FAILS_TEST if is_test else Fate.HANDLED


LIBRARY = Library(
    boundaries={
        ("asgiref.sync", "main_wrap"): _async_test,
        ("django.test.testcases", "_setup_and_call"): in_test_case,
    }
)
