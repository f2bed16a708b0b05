"""What a guard knows of its statement."""

from __future__ import annotations

from typing import NamedTuple


class CleanUp(NamedTuple):
    """The handlers or the `finally` block of a `try`."""

    first_line: int
    #: The line that the frame is on when an exception leaves the clean-up.
    exit_line: int


class Site(NamedTuple):
    line: int
    column: int
    #: Retry can run the statement again.
    is_repeatable: bool
    is_with: bool
    #: For a simple statement, this is `line`.
    last_line: int
    clean_up: CleanUp | None

    def as_constant(self) -> tuple[object, ...]:
        """Cached code can hold only plain tuples."""
        return (*self[:-1], self.clean_up and tuple(self.clean_up))


def from_constant(constant: tuple[int, int, bool, bool, int, tuple[int, int] | None]) -> Site:
    return Site(*constant[:-1], clean_up=constant[-1] and CleanUp(*constant[-1]))
