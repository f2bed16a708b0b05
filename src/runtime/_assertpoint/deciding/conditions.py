"""Evaluates the user's conditions and log messages for one exception."""

from __future__ import annotations

import re
from typing import Any

from _assertpoint.base.inspecting.variables import local_variables
from _assertpoint.describing.capturing import CapturedException
from _assertpoint.describing.values import text_of


class Conditions:
    def __init__(self, captured: CapturedException) -> None:
        self._captured = captured
        self._names: dict[str, Any] | None = None
        #: Messages for the user about conditions that raised an exception.
        self.remarks: list[str] = []

    def holds(self, condition: str, *, on_error: bool) -> bool:
        try:
            value = self._evaluate(condition)
            classes = value if isinstance(value, tuple) and value else (value,)
            if all(isinstance(each, type) and issubclass(each, BaseException) for each in classes):
                return isinstance(self._captured.exception, classes)
            return bool(value)
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            effect = "so it counts as true" if on_error else "so its rule was ignored"
            self.remarks.append(f"The condition `{condition}` raised {_summary(error)}, {effect}.")
            return on_error

    def interpolate(self, message: str) -> str:
        return re.sub(r"\{([^{}]+)\}", lambda match: self._text_of(match[1]), message)

    def _text_of(self, expression: str) -> str:
        try:
            return text_of(self._evaluate(expression), str)
        except Exception as error:
            return f"<{_summary(error)}>"

    def _evaluate(self, expression: str) -> Any:
        if self._names is None:
            top, exception = self._captured.top(), self._captured.exception
            # Use a single namespace, because a comprehension in the condition sees only globals.
            self._names = {**top.frame.f_globals, **local_variables(top.frame)} if top else {}
            self._names.update(
                _exc=exception,
                _test=self._captured.test.id,
                raised=lambda *names: _is_named(type(exception), names),
                failed=lambda: True,
            )
        return eval(expression.strip(), self._names)


def _is_named(kind: type, names: tuple[str, ...]) -> bool:
    for base in kind.__mro__:
        # `json.JSONDecodeError` is defined in `json.decoder`.
        parts = str(base.__module__).split(".")
        packages = [".".join(parts[:end]) + "." for end in range(1, len(parts) + 1)]
        spellings = (
            prefix + name for prefix in ("", *packages) for name in (base.__name__, base.__qualname__)
        )
        if any(spelling in names for spelling in spellings):
            return True
    return False


def _summary(error: BaseException) -> str:
    return f"{type(error).__name__}: {text_of(error, str)}"
