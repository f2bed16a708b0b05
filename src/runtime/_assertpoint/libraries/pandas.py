"""pandas. It is used only where the tests have imported it."""

from __future__ import annotations

import sys
from typing import Any

from _assertpoint.libraries.facts import MOST_CELLS, Cell, Compared, Library, Rule, Table, has_class
from _assertpoint.libraries.numpy import NUMERIC, cell_at, text_of_cell

_KINDS = ("DataFrame", "Series", "Index")
_MOST_LABELS = 10


def _table(left: Any, right: Any, rule: Rule) -> Table | None:
    kind = next((each for each in _KINDS if has_class(left, "pandas", each)), None)
    if kind is None or not has_class(right, "pandas", kind) or rule.makes_arrays:
        return None
    is_frame = kind == "DataFrame"
    properties = []
    if left.shape != right.shape:
        properties.append(Cell(".shape", str(left.shape), str(right.shape)))
    if not is_frame and "names" in rule.checks and left.name != right.name:
        properties.append(Cell(".name", repr(left.name), repr(right.name)))

    ours, theirs = _as_frame(left), _as_frame(right)
    columns = _line_up(".columns", ours.columns, theirs.columns, rule, properties)
    rows = _line_up(".index", ours.index, theirs.index, rule, properties)
    ours, theirs = ours.iloc[rows[0], columns[0]], theirs.iloc[rows[1], columns[1]]
    names = [text_of_cell(name) for name in ours.columns]
    arrays = [(a.array, b.array) for (_, a), (_, b) in zip(ours.items(), theirs.items(), strict=True)]

    np = sys.modules["numpy"]
    wrong = np.zeros(ours.shape, dtype=bool)
    for number, (a, b) in enumerate(arrays):
        wrong[:, number] = _differing(a, b, rule)
        if "dtype" in rule.checks and a.dtype != b.dtype:
            properties.append(Cell(f"[{names[number]}].dtype" if is_frame else ".dtype", *_dtypes(a, b)))
    cells = []
    for place in np.flatnonzero(wrong)[:MOST_CELLS]:
        row, column = divmod(int(place), len(names))
        label, name = _label(ours.index[row]), names[column] if is_frame else None
        path = f".loc[{label}, {name}]" if is_frame else f".loc[{label}]" if kind == "Series" else f"[{row}]"
        a, b = arrays[column]
        cells.append(cell_at(path, a[row], b[row])._replace(row=label, column=name))
    counts = zip(names, wrong.sum(axis=0).tolist(), strict=True) if is_frame else ()
    has_floats = any(each.dtype.kind in "fc" for pair in arrays for each in pair)
    tolerance = rule.tolerance if has_floats or not rule.exact_integers else ""
    by_column = tuple((name, count) for name, count in counts if count)
    return Table(
        _side(left), _side(right), properties, cells, int(wrong.sum()), wrong.size, tolerance, by_column
    )


def _side(value: Any) -> tuple[str, tuple[int, ...], str]:
    dtypes = value.dtypes.unique() if value.ndim == 2 else [value.dtype]
    return type(value).__name__, value.shape, ", ".join(map(str, dtypes))


def _as_frame(value: Any) -> Any:
    if has_class(value, "pandas", "Index"):
        value = sys.modules["pandas"].Series(value.to_flat_index())
    return value if value.ndim == 2 else value.to_frame(name=0)


def _label(label: Any) -> str:
    if type(label) is tuple:
        return f"({', '.join(map(_label, label))})"
    is_time = has_class(label, "pandas", "Timestamp", "Period", "Timedelta")
    return repr(str(label).removesuffix(" 00:00:00")) if is_time else text_of_cell(label)


def _listed(labels: Any) -> str:
    rest = f", … {len(labels) - _MOST_LABELS:,} more" if len(labels) > _MOST_LABELS else ""
    return f"[{', '.join(map(_label, labels[:_MOST_LABELS]))}{rest}]"


def _dtypes(left: Any, right: Any) -> tuple[str, str]:
    texts = str(left.dtype), str(right.dtype)
    # All categorical dtypes have one name.
    return texts if texts[0] != texts[1] else (repr(left.dtype), repr(right.dtype))


def _line_up(axis: str, left: Any, right: Any, rule: Rule, properties: list[Cell]) -> tuple[Any, Any]:
    """Pairs the positions of the two operands. Adds the differences between labels to `properties`."""
    everything = slice(None)
    is_alike = len(left) == len(right)
    if axis == ".index" and "index" not in rule.checks and is_alike:
        return everything, everything
    if "names" in rule.checks and left.names != right.names:
        properties.append(Cell(f"{axis}.names", _listed(left.names), _listed(right.names)))
    if left.equals(right):
        return everything, everything
    # Rows with different labels are usually the same rows, after one operand was filtered or sorted.
    if axis == ".index" and is_alike and "order" in rule.checks:
        wrong = _differing(left.to_flat_index().array, right.to_flat_index().array, Rule())
        first = int(wrong.argmax())
        properties.append(Cell(f"{axis}[{first}]", _label(left[first]), _label(right[first])))
        return everything, everything
    only_left, only_right = left[~left.isin(right)], right[~right.isin(left)]
    if len(only_left) or len(only_right):
        properties.append(Cell(f"{axis} (on one side only)", _listed(only_left), _listed(only_right)))
    elif "order" in rule.checks:
        properties.append(Cell(axis, _listed(left), _listed(right)))
    if not (left.is_unique and right.is_unique):
        return slice(0), slice(0)
    counterparts = right.get_indexer(left)
    return counterparts >= 0, counterparts[counterparts >= 0]


def _differing(left: Any, right: Any, rule: Rule) -> Any:
    """Says which cells differ between two one-dimensional pandas arrays."""
    np = sys.modules["numpy"]
    ours, theirs = np.asarray(left.isna()), np.asarray(right.isna())
    wrong = ours | theirs if rule.equal_nan is False else ours != theirs
    present = ~(ours | theirs)
    if not present.all():
        left, right = left[present], right[present]
    try:
        equal = np.array(left == right, dtype=bool)
    except TypeError:
        # For example, categoricals with different categories cannot be compared.
        equal = np.asarray(left, dtype=object) == np.asarray(right, dtype=object)
    if rule.is_close and not equal.all():
        equal[~equal] = _close(left, right, ~equal, rule)
    wrong[present] = ~equal
    return wrong


def _close(left: Any, right: Any, where: Any, rule: Rule) -> Any:
    np, kinds = sys.modules["numpy"], left.dtype.kind + right.dtype.kind
    assert rule.is_close
    if all(kind in NUMERIC for kind in kinds):
        if rule.exact_integers and any(kind in "iu" for kind in kinds):
            return False
        wide = complex if "c" in kinds else float
        return rule.is_close(np.asarray(left[where], dtype=wide), np.asarray(right[where], dtype=wide))
    if "object" not in (left.dtype.name, right.dtype.name):
        return False
    if sys.modules["pandas"].api.types.infer_dtype(np.asarray(left)) == "string":
        return False
    return rule.is_close(_numbers_among(left[where]), _numbers_among(right[where]))


def _numbers_among(cells: Any) -> Any:
    np = sys.modules["numpy"]
    objects = np.asarray(cells, dtype=object).tolist()
    return np.array([each if isinstance(each, (int, float)) else np.nan for each in objects], dtype=float)


def _asserted(variables: dict[str, Any]) -> Compared:
    """An option that the caller left out has a placeholder value, or does not exist in this function."""
    exact, given = variables["check_exact"], [variables.get(name) for name in ("rtol", "atol")]
    is_given = [isinstance(each, (int, float)) for each in given]
    rtol, atol = given[0] if is_given[0] else 1e-05, given[1] if is_given[1] else 1e-08
    checks = {
        "dtype": variables.get("check_dtype"),
        "index": variables.get("check_index", True),
        "order": not variables.get("check_like"),
        "names": variables.get("check_names"),
    }
    rule = Rule(checks=frozenset(name for name, is_on in checks.items() if is_on))

    def is_close(left: Any, right: Any) -> Any:
        np = sys.modules["numpy"]
        with np.errstate(all="ignore"):
            gap = abs(left - right)
            return np.isfinite(gap) & (gap <= np.maximum(rtol * np.maximum(abs(left), abs(right)), atol))

    if exact is not True:
        exact_integers = exact is not False and not any(is_given)
        tolerance = f"rtol={rtol}, atol={atol}"
        rule = rule._replace(is_close=is_close, tolerance=tolerance, exact_integers=exact_integers)
    return Compared(variables["left"], variables["right"], rule)


def _equals(self: Any, other: Any) -> Compared:
    return Compared(self, other, Rule(checks=frozenset({"dtype", "index", "order"})))


LIBRARY = Library(
    assertions={
        ("pandas._testing.asserters", f"assert_{kind}_equal"): _asserted
        for kind in ("frame", "series", "index")
    },
    predicates={("pandas", "DataFrame.equals"): _equals},
    table=_table,
)
