"""Applies the user's rules, `failed()` breakpoints and filters to an captured."""

from __future__ import annotations

import ast
import re
from typing import Any

from _assertpoint.base.inspecting.variables import local_variables
from _assertpoint.base.messaging.channel import Message
from _assertpoint.base.source import sources
from _assertpoint.base.source.syntax import spans
from _assertpoint.base.tracking.session import session
from _assertpoint.describing.capturing import CapturedException
from _assertpoint.describing.statements import is_assertion, statement_at
from _assertpoint.describing.values import text_of


class Judge:
    def __init__(self, captured: CapturedException) -> None:
        self._captured = captured
        self._names: dict[str, Any] | None = None
        self.remarks: list[str] = []

    def policy_result(self) -> Message:
        """What the user's settings ask for. The adapter has the last word, as it sees all processes."""
        policy = session.policy
        if self._captured.kind != "caught":
            for rule in policy["rules"]:
                if self._holds(rule["when"], on_error=False):
                    return {"pause": False, "rule": rule}
            if breakpoints := self._breakpoints(policy["breakpoints"]):
                return self._wish_of_breakpoints(breakpoints)
        condition = policy["filters"].get(self._captured.kind)
        return {"pause": condition is not None and (not condition or self._holds(condition, on_error=True))}

    def _wish_of_breakpoints(self, breakpoints: list[Message]) -> Message:
        hit = next((each for each in breakpoints if self._holds(each["condition"], on_error=True)), None)
        if hit is None:
            return {"pause": False}
        if hit.get("logMessage"):
            text = re.sub(r"\{([^{}]+)\}", lambda match: self._interpolate(match[1]), hit["logMessage"])
            return {"pause": False, "breakpoint": hit["id"], "log": text}
        return {"pause": True, "breakpoint": hit["id"]}

    def _breakpoints(self, breakpoints: list[Message]) -> list[Message]:
        """Those on the innermost statement of the stack that has any."""
        for entry in reversed(self._captured.entries if breakpoints else []):
            in_file = [
                each
                for each in breakpoints
                if sources.canonical(each["path"]) == sources.canonical(entry.path)
            ]
            failing = statement_at(entry.path, entry.line) if in_file else None
            found = [each for each in in_file if failing and _is_on(failing, entry.path, each["line"])]
            if found:
                return found
        return []

    def _holds(self, condition: str, *, on_error: bool) -> bool:
        try:
            value = self._evaluate(condition)
            classes = value if isinstance(value, tuple) and value else (value,)
            if all(isinstance(each, type) and issubclass(each, BaseException) for each in classes):
                return isinstance(self._captured.exception, classes)
            return bool(value)
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            effect = "so it counts as true" if on_error else "so its rule was passed over"
            self.remarks.append(f"The condition `{condition}` raised {_summary(error)}, {effect}.")
            return on_error

    def _interpolate(self, expression: str) -> str:
        try:
            return text_of(self._evaluate(expression), str)
        except Exception as error:
            return f"<{_summary(error)}>"

    def _evaluate(self, expression: str) -> Any:
        if self._names is None:
            top, exception = self._captured.top(), self._captured.exception
            # One namespace, because a comprehension in the condition sees only globals.
            self._names = {**top.frame.f_globals, **local_variables(top.frame)} if top else {}
            self._names.update(
                _exc=exception,
                _test=self._captured.test.id,
                raised=lambda *names: _is_named(type(exception), names),
                failed=lambda: True,
            )
        return eval(expression.strip(), self._names)


def _is_on(failing: ast.stmt, path: str, line: int) -> bool:
    own = statement_at(path, line)
    if own is failing:
        return True
    # The body is a part of a `raises` block, but an assertion in it is a statement of its own.
    is_block = isinstance(failing, (ast.With, ast.AsyncWith))
    return is_block and spans(failing, line) and own is not None and not is_assertion(own)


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
