"""anyio and its pytest plugin."""

from __future__ import annotations

from _assertpoint.libraries.asyncio import whoever_runs_the_loop
from _assertpoint.libraries.facts import Effect, Fate, Library


def _cancel_scope(manager: object, exception: BaseException) -> Effect:
    """It swallows only a cancellation, which never pauses. Trio's class has the same name and ways."""
    return Effect.UNSURE if hasattr(exception, "exceptions") else Effect.PASSES


LIBRARY = Library(
    boundaries={
        ("anyio._backends._asyncio", "_run_tests_and_fixtures"): whoever_runs_the_loop,
        ("anyio._backends._asyncio", "run_test"): lambda frame: frame.f_back or Fate.HANDLED,
    },
    managers={"CancelScope": _cancel_scope},
)
