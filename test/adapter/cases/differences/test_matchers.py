import collections
import dataclasses
import json
import unittest
from unittest import mock

import pydantic
import pytest


class Even:
    def __eq__(self, other):
        return other % 2 == 0

    def __repr__(self):
        return "<Even>"


class Point:
    def __init__(self, x, y):
        self.x, self.y = x, y


class Shape:
    def __init__(self, name, *corners):
        self.name, self.corners = name, list(corners)
        self._encoder = json.JSONEncoder(indent=id(self))


class User:
    __slots__ = ("_name", "seen_at")

    def __init__(self, name, seen_at):
        self._name, self.seen_at = name, seen_at

    @property
    def name(self):
        return self._name

    def __eq__(self, other):
        return self.name == other.name


class Tagged(list):
    def __init__(self, items, tag):
        super().__init__(items)
        self.tag = tag

    def __eq__(self, other):
        return self.tag == other.tag

    def __repr__(self):
        return f"Tagged({list(self)}, tag={self.tag})"


class Address(pydantic.BaseModel):
    city: str


class Customer(pydantic.BaseModel, extra="allow"):
    id: int
    address: Address


@dataclasses.dataclass
class Reading:
    level: float
    unit: str


def test_approx_dict():
    want = {f"k{n}": n / 3 for n in range(20)}
    got = {key: value + 1e-9 * value for key, value in want.items()} | {"k12": 4.5}
    assert got == pytest.approx(want)


def test_approx_on_the_left():
    assert pytest.approx([0.3, 2], abs=1e-5) == (0.1 + 0.2, 3)


def test_nested_matchers():
    got = {"id": 7, "rows": [Reading(0.1 + 0.2, "m"), 4, 5], "total": 1.0}
    assert got == {"id": mock.ANY, "rows": [Reading(pytest.approx(0.3), "m"), Even(), Even()], "total": 1}


def test_extra_item_before_matchers():
    got = [
        {"id": 1, "sku": "gift", "n": 9},
        {"id": 2, "sku": "lamp", "n": 1},
        {"id": 3, "sku": "desk", "n": 1},
    ]
    assert got == [{"id": mock.ANY, "sku": "lamp", "n": 1}, {"id": mock.ANY, "sku": "desk", "n": 2}]


def test_missing_key():
    assert collections.defaultdict(int, a=1) == {"a": mock.ANY, "b": 2}


def test_call():
    send = mock.Mock()
    send(object(), to="a@b")
    send.assert_called_once_with(mock.ANY, to="c@d")


def test_model():
    got = Customer(id=1, address=Address(city="Oslo"), vip=True)
    assert got == Customer(id=1, address=Address(city="Olso"), vip=False)


def test_object_without_eq():
    assert Shape("L", Point(0, 0), Point(1, 2)) == Shape("L", Point(0, 0), Point(1, 3))


def test_equal_fields_without_eq():
    assert [Point(1, 2)] == [Point(1, 2)]


def test_fields_that_eq_reads():
    assert User("ann", 1) == User("anne", 2)


def test_cycle():
    got, want = Point(1, None), Point(2, None)
    got.y, want.y = got, want
    assert got == want


def test_nan():
    assert {"a": float("nan")} == {"a": float("nan")}


def test_same_members():
    assert [Tagged([1], "a")] == [Tagged([1], "b")]


def test_too_large():
    want = [n / 7 for n in range(60_000)]
    got = [*want[:41_000], -1.0, *want[41_001:]]
    assert got == want


def test_second_of_two():
    rows = [1, 2]
    assert rows and sorted(rows, reverse=True) == [2, 0] and rows[0] == 1


def test_chain():
    low, value, high = 1, 12, 9
    assert low < value < high


class Case(unittest.TestCase):
    def test_keywords(self):
        got = {"id": 7, "n": 1}
        self.assertEqual(second={"id": mock.ANY, "n": 2}, first=got)
