"""numpy. It is used only where the tests have imported it."""

from __future__ import annotations

import sys
from typing import Any

from _assertpoint.libraries.facts import MOST_CELLS, Cell, Compared, Library, Rule, Table, has_class

_TESTING = "numpy.testing._private.utils"
NUMERIC = "iufc"


def is_array(value: object) -> bool:
    return has_class(value, "numpy", "ndarray")


def table(left: Any, right: Any, rule: Rule) -> Table | None:
    if not rule.makes_arrays and not _are_arrays(left, right):
        return None
    np = sys.modules["numpy"]
    ours, theirs = np.asarray(left), np.asarray(right)
    if ours.ndim == theirs.ndim == 0:
        return None
    sides = [
        (type(value).__name__, each.shape, str(each.dtype)) for value, each in ((left, ours), (right, theirs))
    ]
    properties = []
    if "dtype" in rule.checks and ours.dtype != theirs.dtype:
        properties.append(Cell(".dtype", str(ours.dtype), str(theirs.dtype)))
    if not _shapes_fit(ours.shape, theirs.shape, rule):
        properties.insert(0, Cell(".shape", str(ours.shape), str(theirs.shape)))
        return Table(sides[0], sides[1], properties, [], 0, 0, rule.tolerance)

    ours, theirs = np.broadcast_arrays(ours, theirs)
    wrong = ~_matching(ours, theirs, rule)
    for value in (left, right):
        if has_class(value, "numpy", "MaskedArray"):
            wrong &= ~value.mask
    places = np.flatnonzero(wrong)
    cells = []
    for place in places[:MOST_CELLS]:
        index = tuple(map(int, np.unravel_index(place, wrong.shape)))
        cells.append(cell_at(str(list(index)), ours[index], theirs[index]))
    return Table(sides[0], sides[1], properties, cells, len(places), wrong.size, rule.tolerance)


def _are_arrays(*sides: object) -> bool:
    """Whether one operand is an array, and the other is an array or a plain value, not a matcher."""
    others = [each for each in sides if not is_array(each)]
    return len(others) < len(sides) and all(
        type(each) in (list, tuple, int, float, complex, bool, str) or has_class(each, "numpy", "generic")
        for each in others
    )


def _shapes_fit(left: tuple[int, ...], right: tuple[int, ...], rule: Rule) -> bool:
    if rule.broadcasts == "always":
        return all(a == b or 1 in (a, b) for a, b in zip(left[::-1], right[::-1], strict=False))
    return left == right or (rule.broadcasts == "scalars" and () in (left, right))


def _matching(left: Any, right: Any, rule: Rule) -> Any:
    np = sys.modules["numpy"]
    with np.errstate(all="ignore"):
        matching = left == right
        if rule.is_close:
            matching = matching | np.asarray(rule.is_close(left, right), dtype=bool)
        if rule.equal_nan is not False:
            matching = matching | ((left != left) & (right != right))
    # Before numpy 1.25, arrays that cannot be compared give a single False.
    return np.broadcast_to(matching, left.shape)


def cell_at(path: str, left: Any, right: Any) -> Cell:
    texts = [text_of_cell(left), text_of_cell(right)]
    ours, theirs = (each.item() if has_class(each, "numpy", "number") else each for each in (left, right))
    if texts[0] == texts[1]:
        # Different values can print the same, such as 0.1 in 32 and in 64 bits.
        texts = [repr(ours), repr(theirs)]
    are_numbers = type(ours) in (int, float) and type(theirs) in (int, float)
    difference = ours - theirs if are_numbers and not has_class(left, "numpy", "timedelta64") else None
    # NaN is the one value that differs from itself.
    if difference is None or difference != difference:
        return Cell(path, texts[0], texts[1])
    shown = f"{difference:+}" if type(difference) is int else f"{difference:+.3g}"
    return Cell(path, texts[0], texts[1], difference=shown)


def text_of_cell(value: Any) -> str:
    """`1.5`, not `np.float64(1.5)`."""
    if has_class(value, "numpy", "character"):
        return repr(value.item())
    return str(value) if has_class(value, "numpy", "generic") else repr(value)


def _within(rtol: Any, atol: Any, equal_nan: bool) -> Rule:
    def is_close(left: Any, right: Any) -> Any:
        return sys.modules["numpy"].isclose(left, right, rtol=rtol, atol=atol)

    return Rule(is_close, f"rtol={rtol}, atol={atol}", bool(equal_nan), makes_arrays=True)


def _allclose(a: Any, b: Any, rtol: Any = 1e-05, atol: Any = 1e-08, equal_nan: bool = False) -> Compared:
    return Compared(a, b, _within(rtol, atol, equal_nan)._replace(broadcasts="always"))


def _array_equal(a1: Any, a2: Any, equal_nan: bool = False) -> Compared:
    return Compared(a1, a2, Rule(equal_nan=bool(equal_nan), makes_arrays=True))


def _array_equiv(a1: Any, a2: Any) -> Compared:
    return Compared(a1, a2, Rule(equal_nan=False, makes_arrays=True, broadcasts="always"))


def _asserted(variables: dict[str, Any], rule: Rule) -> Compared:
    # The parameters were named `x` and `y` before numpy 2.
    left, right = ("actual", "desired") if "desired" in variables else ("x", "y")
    if variables.get("strict"):
        return Compared(variables[left], variables[right], rule._replace(checks=frozenset({"dtype"})))
    return Compared(variables[left], variables[right], rule._replace(broadcasts="scalars"))


def _assert_allclose(variables: dict[str, Any]) -> Compared:
    return _asserted(variables, _within(variables["rtol"], variables["atol"], variables["equal_nan"]))


def _assert_almost_equal(variables: dict[str, Any]) -> Compared:
    decimal = variables["decimal"]

    def is_close(left: Any, right: Any) -> Any:
        return abs(left - right * 1.0) < 1.5 * 10.0**-decimal

    return _asserted(variables, Rule(is_close, f"decimal={decimal}", True, makes_arrays=True))


LIBRARY = Library(
    assertions={
        (_TESTING, "assert_equal"): lambda variables: _asserted(variables, Rule(equal_nan=True)),
        (_TESTING, "assert_array_equal"): lambda variables: _asserted(variables, Rule(makes_arrays=True)),
        (_TESTING, "assert_allclose"): _assert_allclose,
        (_TESTING, "assert_almost_equal"): _assert_almost_equal,
        (_TESTING, "assert_array_almost_equal"): _assert_almost_equal,
    },
    predicates={
        ("numpy", "allclose"): _allclose,
        ("numpy", "isclose"): _allclose,
        ("numpy", "array_equal"): _array_equal,
        ("numpy", "array_equiv"): _array_equiv,
    },
    table=table,
)
