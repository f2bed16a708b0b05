"""Text of limited length for values whose `__repr__` or `__str__` may do anything."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from itertools import islice
from typing import Any

from _assertpoint import protocol
from _assertpoint.describing import plain

VALUE_LIMIT = 10_000
OPERAND_LIMIT = 1_000_000
_MOST_VARIABLES = 50


def cut(text: str, limit: int) -> str:
    if len(text) * 4 <= limit:
        return text
    encoded = text.encode(errors="surrogatepass")
    if len(encoded) <= limit:
        return text
    return f"{encoded[:limit].decode(errors='ignore')}… [cut: {len(encoded) - limit:,} more bytes]"


def text_of(value: object, convert: Callable[[Any], str] = repr, limit: int = VALUE_LIMIT) -> str:
    try:
        if plain.is_wanted():
            return cut(plain.plain_repr(value) if convert is repr else plain.plain_str(value), limit)
        return cut(str.__str__(convert(value)), limit)
    except KeyboardInterrupt:
        raise
    except BaseException as error:
        return f"<{type(value).__name__}: {convert.__name__}() raised {type(error).__name__}>"


def snapshot(variables: Mapping[str, object]) -> list[protocol.Variable]:
    # pytest's assertion rewriting leaves temporary variables whose names are not identifiers.
    names = (name for name in variables if str(name).isidentifier() and not name.startswith("__"))
    return listed({name: variables[name] for name in names})


def listed(values: Mapping[str, object]) -> list[protocol.Variable]:
    return [{"name": name, "value": text_of(values[name])} for name in islice(values, _MOST_VARIABLES)]


def sections(*named: tuple[str, str]) -> list[protocol.OutputSection]:
    return [{"name": name, "text": cut(text, OPERAND_LIMIT)} for name, text in named if text]
