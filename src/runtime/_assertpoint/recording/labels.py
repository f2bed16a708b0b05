"""The text of values without members. No Python code runs for it: a test may have mocked any."""

from __future__ import annotations

from collections.abc import Callable

from _assertpoint.base.hints import Any
from _assertpoint.recording.classes import class_names, name_of
from _assertpoint.recording.containers import own_dict

Label = Callable[[Any], str]

LONGEST_TEXT = 2000
_MOST_DIGESTED = 1_000_000
_MOST_CELLS = 100
_MOMENT = ("year", "month", "day", "hour", "minute", "second", "microsecond")


def _short_text(value: Any) -> str:
    """For a part of a label."""
    kind = type(value)
    if kind is str or kind is bytes:
        return repr(value) if len(value) <= LONGEST_TEXT else "…"
    if kind is int:
        return repr(value) if value.bit_length() <= LONGEST_TEXT else "…"
    return repr(value) if kind is float or kind is bool or value is None else "…"


def _with_digest(text: str, content: bytes) -> str:
    """A change beyond the cut shows in the digest. A `repr` has no line break of its own."""
    return f"{text}\n{hash(content)}"


def enum_member(member: object) -> str:
    own = own_dict(member)
    name = own.get("_name_")
    suffix = f".{name}" if type(name) is str else ""
    return f"<{name_of(type(member))}{suffix}: {_short_text(own.get('_value_'))}>"


def _native(base: type) -> Label:
    method = class_names(base)["__repr__"]

    def label(value: Any) -> str:
        try:
            text = str(method(value))
        except ValueError:
            # An integer has more digits than Python prints.
            return f"<{name_of(type(value))} too long to show>"
        rest = len(text) - 2 * LONGEST_TEXT
        return f"{text[: 2 * LONGEST_TEXT]}… [cut: {rest:,} more]" if rest > 0 else text

    return label


def _text(base: Any) -> Label:
    def label(value: Any) -> str:
        rest = base.__len__(value) - LONGEST_TEXT
        start = repr(base.__getitem__(value, slice(LONGEST_TEXT)))
        return f"{start}… [cut: {rest:,} more]" if rest > 0 else start

    return label


def _bytearray(base: Any) -> Label:
    text = _text(base)

    def label(value: Any) -> str:
        if LONGEST_TEXT < base.__len__(value) <= _MOST_DIGESTED:
            return _with_digest(text(value), bytes(base.copy(value)))
        return text(value)

    return label


def _typed_array(base: Any) -> Label:
    def label(value: Any) -> str:
        start = repr(base.__getitem__(value, slice(_MOST_CELLS)))
        rest = base.__len__(value) - _MOST_CELLS
        if rest <= 0:
            return start
        text = f"{start}… [cut: {rest:,} more]"
        return _with_digest(text, base.tobytes(value)) if base.__sizeof__(value) <= _MOST_DIGESTED else text

    return label


def _moment(base: Any) -> Label:
    """A time zone can be of a class of the user's."""
    native = _native(base)

    def label(value: Any) -> str:
        zone = base.tzinfo.__get__(value)
        if zone is None or name_of(type(zone)) in ("timezone", "ZoneInfo"):
            return native(value)
        parts = ", ".join(str(getattr(base, name).__get__(value)) for name in _MOMENT if hasattr(base, name))
        return f"datetime.{name_of(base)}({parts}, tzinfo=<{name_of(type(zone))} object>)"

    return label


def _slot(base: type, value: Any, name: str) -> Any:
    """None while it is not set."""
    try:
        return class_names(base)[name].__get__(value)
    except (KeyError, AttributeError):
        return None


def _path(base: type) -> Label:
    def label(value: Any) -> str:
        parts = _slot(base, value, "_raw_paths") or _slot(base, value, "_parts") or ["."]
        text = ""
        for part in (each for each in parts if type(each) is str):
            is_whole = not text or part.startswith("/")
            text = part if is_whole else text + "/" * (not text.endswith(("/", "\\"))) + part
        return f"{name_of(type(value))}({text!r})"

    return label


def _uuid(base: type) -> Label:
    def label(value: Any) -> str:
        number = _slot(base, value, "int")
        digits = f"{number:032x}" if type(number) is int else ""
        return f"UUID('{digits[:8]}-{digits[8:12]}-{digits[12:16]}-{digits[16:20]}-{digits[20:]}')"

    return label


def _fraction(base: type) -> Label:
    def label(value: Any) -> str:
        parts = (_slot(base, value, name) for name in ("_numerator", "_denominator"))
        return f"Fraction({', '.join(map(_short_text, parts))})"

    return label


def _array(base: Any) -> Label:
    def label(value: Any) -> str:
        array = base.view(value, base)
        if array.dtype.kind not in "biufcUS" or array.itemsize > _MOST_CELLS:
            return f"array(…, shape={array.shape})"
        if array.size <= _MOST_CELLS:
            return f"array({array.tolist()!r})"
        text = f"array({repr(array.flat[:_MOST_CELLS].tolist())[:-1]}, …], shape={array.shape})"
        return _with_digest(text, array.tobytes()) if array.nbytes <= _MOST_DIGESTED else text

    return label


def _numpy_number(base: Any) -> Label:
    def label(value: Any) -> str:
        item = base.item(value)
        return f"np.{name_of(type(value))}({item!r})" if type(item).__module__ == "builtins" else "np.number"

    return label


def _function(base: type) -> Label:
    return lambda value: f"<function {value.__qualname__}>"


def _builtin(base: type) -> Label:
    return lambda value: f"<built-in {value.__name__}>"


def _method(base: type) -> Label:
    def label(value: Any) -> str:
        function = value.__func__
        return f"<bound method {function.__qualname__ if type(function) is type(label) else '?'}>"

    return label


def _generator(base: type) -> Label:
    return lambda value: f"<{name_of(base)} object {value.__qualname__}>"


#: By module and name of a class: makes the label for it and for its subclasses.
BY_CLASS: dict[tuple[str, str], Callable[[Any], Label]] = {
    **{("builtins", name): _native for name in ("int", "bool", "float", "complex", "range")},
    **{("builtins", name): _native for name in ("NoneType", "ellipsis", "NotImplementedType")},
    **{("builtins", name): _text for name in ("str", "bytes")},
    **{("datetime", name): _native for name in ("date", "timedelta", "timezone")},
    **{("datetime", name): _moment for name in ("datetime", "time")},
    **{("numpy", name): _numpy_number for name in ("number", "bool", "bool_")},
    **{(module, "PurePath"): _path for module in ("pathlib", "pathlib._local")},
    ("decimal", "Decimal"): _native,
    ("re", "Pattern"): _native,
    ("uuid", "UUID"): _uuid,
    ("fractions", "Fraction"): _fraction,
    ("numpy", "ndarray"): _array,
    ("builtins", "bytearray"): _bytearray,
    ("array", "array"): _typed_array,
    ("builtins", "function"): _function,
    ("builtins", "builtin_function_or_method"): _builtin,
    ("builtins", "method"): _method,
    **{("builtins", name): _generator for name in ("generator", "coroutine", "async_generator")},
}


def _weight(size_of: Callable[[Any], int]) -> Callable[[Any], int]:
    return lambda value: size if (size := size_of(value)) <= _MOST_DIGESTED else 0


#: Likewise: makes the function that says how many bytes go into a label's digest.
WEIGHTS: dict[tuple[str, str], Callable[[Any], Callable[[Any], int]]] = {
    ("builtins", "bytearray"): lambda base: _weight(base.__len__),
    ("array", "array"): lambda base: _weight(base.__sizeof__),
    ("numpy", "ndarray"): lambda base: _weight(base.nbytes.__get__),
}
