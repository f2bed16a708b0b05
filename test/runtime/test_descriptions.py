import collections
import dataclasses
import sys

import pytest

from _assertpoint.base.inspecting.frames import entries_of
from _assertpoint.describing.exceptions import describe_exception
from _assertpoint.describing.operands import describe_operands
from _assertpoint.describing.values import text_of


def describe(exception):
    return describe_exception(exception, entries_of(exception.__traceback__), with_locals=True)


def raised(action):
    with pytest.raises(BaseException) as caught:
        action()
    return caught.value


class Hostile(Exception):
    def __repr__(self):
        raise SystemExit

    __str__ = __repr__


def test_a_repr_or_str_that_raises_is_named():
    assert text_of(Hostile()) == "<Hostile: repr() raised SystemExit>"
    assert describe(Hostile())["message"] == "<Hostile: str() raised SystemExit>"


def test_long_text_is_cut_visibly():
    assert text_of("é" * 6000, str) == "é" * 5000 + "… [cut: 2,000 more bytes]"
    described = describe_operands("==", "x" * 2_000_000, "x")
    assert described["left"].endswith("… [cut: 1,000,002 more bytes]")
    assert "trees" not in described


def test_a_chain_stops_at_a_cycle_and_at_100_links():
    first, second = ValueError("first"), KeyError("second")
    first.__cause__, second.__context__ = second, first
    assert "context" not in describe(first)["cause"]

    link = None
    for number in range(500):
        link, link.__cause__ = ValueError(number), link
    described, length = describe(link), 1
    while "cause" in described:
        described, length = described["cause"], length + 1
    assert (length, described["notes"]) == (100, ["The chain goes on beyond 100 exceptions."])


def test_recursion_is_folded_whatever_the_traceback_limit(monkeypatch):
    def descend(depth):
        return descend(depth - 1) if depth else 1 / 0

    monkeypatch.setattr(sys, "tracebacklimit", 0, raising=False)
    frames = describe(raised(lambda: descend(200)))["frames"]
    assert [frame.get("repeats", 0) for frame in frames if frame["name"] == "descend"] == [0, 0, 197, 0]
    assert {"name": "depth", "value": "0"} in frames[-1]["locals"]


def test_operands_keep_their_structure():
    point = dataclasses.make_dataclass("Point", ["x", ("note", str, dataclasses.field(compare=False))])
    pair = collections.namedtuple("Pair", "a")
    cycle = []
    cycle.append(cycle)
    atom = {"kind": "atom", "text": "1"}

    trees = describe_operands("==", {"k": [point(1, "ignored"), pair("text"), {1}]}, cycle)["trees"]

    items = [
        {"kind": "object", "type": "Point", "entries": [("x", atom)]},
        {"kind": "object", "type": "Pair", "entries": [("a", {"kind": "text", "text": "text"})]},
        {"kind": "set", "type": "set", "items": [atom]},
    ]
    assert trees["left"]["entries"] == [("'k'", {"kind": "list", "type": "list", "items": items})]
    assert trees["right"]["items"] == [{"kind": "atom", "text": "[[...]]"}]
