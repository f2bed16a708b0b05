"""Hook wrappers in pluggy's new, faster style, on the pytest versions that use this style."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Generator
from functools import wraps
from typing import Any

import pytest

Wrapper = Generator[None, Any, Any]
Hook = Callable[..., Wrapper]


def wrapper(**order: Any) -> Callable[[Hook], Hook]:
    """Do not use this for a hook that a test's exception passes through: it would show in the traceback."""
    # pytest 7.4 may run on a pluggy that lacks the style.
    if pytest.version_tuple >= (8,):
        return lambda hook: pytest.hookimpl(wrapper=True, **order)(hook)
    return lambda hook: pytest.hookimpl(hookwrapper=True, **order)(_in_old_style(hook))


def _in_old_style(hook: Hook) -> Hook:
    """The hook may look at the result or the exception, but not replace it."""

    @wraps(hook)
    def old(*args: Any) -> Wrapper:
        generator = hook(*args)
        next(generator)
        outcome = yield
        failure = outcome.excinfo[1] if outcome.excinfo else None
        try:
            generator.send(outcome.get_result()) if failure is None else generator.throw(failure)
        except BaseException as ending:
            if ending is not failure and not isinstance(ending, StopIteration):
                raise

    # Old releases of pluggy do not look through `wraps`.
    vars(old)["__signature__"] = inspect.signature(hook)
    return old
