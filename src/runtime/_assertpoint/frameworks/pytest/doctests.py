"""Makes a doctest's failure look like any other."""

from __future__ import annotations

from typing import Any

from _assertpoint.base.tracking.tests import Test
from _assertpoint.describing.comparison import ComparisonError


class DocTestFailure(ComparisonError):
    pass


def unwrap(exception: Any, test: Test) -> BaseException:
    """Returns other exceptions unchanged. For a doctest failure, moves the test's place to the example."""
    if type(exception).__name__ == "MultipleDoctestFailures":
        exception = exception.failures[0]
    if type(exception).__module__ != "doctest" or not hasattr(exception, "example"):
        return exception  # type: ignore[no-any-return]
    example, doctest = exception.example, exception.test
    if doctest.filename and doctest.lineno is not None:
        test.place = (doctest.filename, doctest.lineno + example.lineno + 1, doctest.name)
    if hasattr(exception, "exc_info"):
        return exception.exc_info[1]  # type: ignore[no-any-return]
    return DocTestFailure(f"{example.source.strip()} printed something else", exception.got, example.want)
