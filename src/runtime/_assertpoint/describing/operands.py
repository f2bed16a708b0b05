"""Describes compared values as text and by their structure."""

from __future__ import annotations

from contextlib import suppress

from _assertpoint import protocol
from _assertpoint.base.unmocked import isolation
from _assertpoint.describing.trees import TooLargeError, Trees
from _assertpoint.describing.values import OPERAND_LIMIT, text_of
from _assertpoint.libraries import known
from _assertpoint.libraries.facts import Rule

_WIDTH = 80
_LONGEST_TO_LAY_OUT = 100_000


def describe_operands(
    operator: str, left: object, right: object, rule: Rule | None = None
) -> protocol.Comparison:
    described: protocol.Comparison = {
        "operator": operator,
        "left": _laid_out(left),
        "right": _laid_out(right),
    }
    if operator == "==":
        # If building the trees fails, the texts are compared instead.
        with suppress(Exception):
            _add_trees(described, left, right, rule or Rule())
    return described


def _add_trees(described: protocol.Comparison, left: object, right: object, rule: Rule) -> None:
    try:
        described["trees"] = Trees(rule, is_partial=False).of_unequal(left, right)
    except TooLargeError:
        described["trees"] = Trees(rule, is_partial=True).of_unequal(left, right)
        described["partial"] = True


def _laid_out(value: object) -> str:
    if short := next(filter(None, (each(value) for each in known.short_reprs)), None):
        return short
    text = text_of(value, repr, OPERAND_LIMIT)
    if _WIDTH < len(text) < _LONGEST_TO_LAY_OUT and not isinstance(value, (str, bytes)):
        with suppress(Exception):
            return str(isolation.standard("pprint").pformat(value, width=_WIDTH, sort_dicts=False))
    return text
