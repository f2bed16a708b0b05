"""`pytest.approx`, which stands for a whole dict, list or array."""

from __future__ import annotations

import sys
from typing import Any

from _assertpoint.libraries import numpy
from _assertpoint.libraries.facts import Library, Rule, Structure, Table, has_class

_LARGEST_TO_PRINT = 1000


def _is(value: object, *kinds: str) -> bool:
    return has_class(value, "_pytest", *(f"Approx{kind}" for kind in kinds))


def _structure(approx: Any) -> Structure | None:
    if not _is(approx, "Mapping", "SequenceLike"):
        return None
    is_mapping = _is(approx, "Mapping")
    pairs = approx.expected.items() if is_mapping else enumerate(approx.expected)
    members = {key: approx._approx_scalar(value) for key, value in pairs}
    return Structure("dict" if is_mapping else "list", "approx", members, any)


def _table(left: Any, right: Any, _: Rule) -> Table | None:
    kinds = ("Numpy", "SequenceLike", "Scalar")
    approx, actual = (right, left) if _is(right, *kinds) else (left, right)
    is_sequence = _is(approx, "Numpy") and type(actual) in (list, tuple)
    if not _is(approx, *kinds) or not (is_sequence or numpy.is_array(actual)):
        return None
    relative = approx.rel if approx.rel is not None else 1e-06 if approx.abs is None else 0
    absolute = approx.abs if approx.abs is not None else 1e-12

    def is_close(ours: Any, theirs: Any) -> Any:
        np = sys.modules["numpy"]
        got, expected = (ours, theirs) if approx is right else (theirs, ours)
        if not all(each.dtype.kind in numpy.NUMERIC for each in (got, expected)):
            return np.frompyfunc(lambda a, b: a == approx._approx_scalar(b), 2, 1)(got, expected)
        # `approx` itself takes seconds for a million cells. Use at least 64-bit floats, as `approx` does.
        expected = expected.astype(np.result_type(expected, float))
        allowed = np.maximum(relative * abs(expected), absolute)
        return np.isfinite(expected) & (abs(got - expected) <= allowed)

    tolerance = f"rel={relative}, abs={absolute}" if relative else f"abs={absolute}"
    rule = Rule(is_close, tolerance, bool(approx.nan_ok), makes_arrays=True, broadcasts="scalars")
    sides = (actual, approx.expected) if approx is right else (approx.expected, actual)
    return numpy.table(*sides, rule)


def _short_repr(approx: Any) -> str | None:
    is_large = _is(approx, "Numpy") and approx.expected.size > _LARGEST_TO_PRINT
    return f"approx({approx.expected!r})" if is_large else None


LIBRARY = Library(structure=_structure, table=_table, short_repr=_short_repr)
