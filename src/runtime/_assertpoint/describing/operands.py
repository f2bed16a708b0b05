"""Describes compared values as text and by their structure."""

from __future__ import annotations

from contextlib import suppress

from _assertpoint.base.messaging.channel import Message
from _assertpoint.base.unmocked import isolation
from _assertpoint.describing.trees import TooLargeError, Trees
from _assertpoint.describing.values import OPERAND_LIMIT, text_of
from _assertpoint.libraries import known
from _assertpoint.libraries.facts import Rule

_WIDTH = 80
_LONGEST_TO_LAY_OUT = 100_000


def describe_operands(operator: str, left: object, right: object, rule: Rule | None = None) -> Message:
    described: Message = {"operator": operator, "left": _laid_out(left), "right": _laid_out(right)}
    if operator == "==":
        # Without trees the texts are compared.
        with suppress(Exception):
            described.update(_trees(left, right, rule or Rule()))
    return described


def _trees(left: object, right: object, rule: Rule) -> Message:
    try:
        return {"trees": Trees(rule, is_partial=False).of_unequal(left, right)}
    except TooLargeError:
        return {"trees": Trees(rule, is_partial=True).of_unequal(left, right), "partial": True}


def _laid_out(value: object) -> str:
    if short := next(filter(None, (each(value) for each in known.short_reprs)), None):
        return short
    text = text_of(value, repr, OPERAND_LIMIT)
    if _WIDTH < len(text) < _LONGEST_TO_LAY_OUT and not isinstance(value, (str, bytes)):
        with suppress(Exception):
            return str(isolation.standard("pprint").pformat(value, width=_WIDTH, sort_dicts=False))
    return text
