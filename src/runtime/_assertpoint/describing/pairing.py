"""Decides which members of two values belong together, and whether they are equal."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from _assertpoint.base.inspecting.names import UNKNOWN
from _assertpoint.describing.structures import structures_of
from _assertpoint.libraries.facts import Structure

_MOST_CANDIDATES = 20
_MOST_SEARCHES = 500


def are_equal(left: Any, right: Any) -> bool | None:
    """Compares as a container compares its members. None if `==` raises, as it does with arrays inside."""
    if left is right:
        return True
    # Try both orders: `array == ANY` has no truth value, but `ANY == array` has.
    for one, other in ((left, right), (right, left)):
        try:
            return bool(one == other)
        except KeyboardInterrupt:
            raise
        except BaseException:
            pass
    return None


def paired_keys(left: Structure, right: Structure) -> Iterator[tuple[Any, Any]]:
    """Pairs the keys of both structures. UNKNOWN stands for a key that one structure lacks."""
    if left.kind == "list":
        yield from _paired_indexes(list(left.members.values()), list(right.members.values()))
        return
    yield from ((key, key if key in right.members else UNKNOWN) for key in left.members)
    yield from ((UNKNOWN, key) for key in right.members if key not in left.members)


def _paired_indexes(left: list[Any], right: list[Any]) -> Iterator[tuple[Any, Any]]:
    """Pairs list items so that an extra item does not shift later matchers onto the wrong items."""
    is_left_longer = len(left) > len(right)
    shorter, longer = sorted((len(left), len(right)))

    def pair(index: Any, other: Any) -> tuple[Any, Any]:
        return (other, index) if is_left_longer else (index, other)

    def items(index: int, other: int) -> tuple[Any, Any]:
        ours, theirs = pair(index, other)
        return left[ours], right[theirs]

    following, searches = 0, 0
    for index in range(shorter):
        spare = longer - following - (shorter - index)
        chosen = following
        if spare and searches < _MOST_SEARCHES and not are_equal(*items(index, following)):
            searches += 1
            candidates = range(following, following + min(spare, _MOST_CANDIDATES) + 1)
            scores = [_likeness(*items(index, other)) for other in candidates]
            chosen += scores.index(max(scores))
        yield from (pair(UNKNOWN, other) for other in range(following, chosen))
        yield pair(index, chosen)
        following = chosen + 1
    yield from (pair(UNKNOWN, other) for other in range(following, longer))


def _likeness(left: Any, right: Any) -> float:
    if are_equal(left, right):
        return float("inf")
    structures = structures_of(left, right)
    if structures is None:
        return 0
    ours, theirs = (each.members for each in structures)
    return sum(key in theirs and bool(are_equal(item, theirs[key])) for key, item in ours.items())
