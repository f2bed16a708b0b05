"""The kinds of facts that a module of this package can state."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from enum import Enum, auto
from types import FrameType
from typing import Any, NamedTuple

from _assertpoint.base.session import session


class Fate(Enum):
    #: Or perhaps not: when unsure, the exception travels on to a place where it is certain.
    HANDLED = auto()
    FAILS_TEST = auto()
    ENDS_THREAD = auto()
    #: It becomes the result of a pool's task or of a process, which somebody may yet look at.
    ENDS_JOB = auto()


class Effect(Enum):
    """What a `try` or a `with` does with an exception."""

    PASSES = auto()
    CAUGHT = auto()
    #: `raises` and its kin.
    EXPECTED = auto()
    UNSURE = auto()
    #: A subtest records it as a failure.
    FAILS = auto()


class Takes(NamedTuple):
    """A context manager has this effect on these classes, and lets the others pass."""

    classes: Any
    effect: Effect


#: Settles the fate of an exception that reaches this frame, or names the frame that gets it next.
Boundary = Callable[[FrameType], "Fate | FrameType"]


class Library(NamedTuple):
    #: By module and function.
    boundaries: Mapping[tuple[str, str], Boundary] = {}
    #: Who gets an exception that leaves this frame. None unless it is the body of one of the library's tasks.
    task_receiver: Callable[[FrameType], Fate | FrameType | None] | None = None
    #: Patterns for modules whose handlers only dress an exception up, or raise it again later.
    transparent: tuple[str, ...] = ()
    #: The names of its functions that call a test or a fixture.
    test_callers: tuple[str, ...] = ()
    #: By the name of a context manager's class. It gets the manager and the exception.
    managers: Mapping[str, Callable[[Any, BaseException], Effect | Takes]] = {}
    #: By module and function, for managers that are made of a generator. It gets the generator's frame.
    generator_managers: Mapping[tuple[str, str], Callable[[FrameType], Effect]] = {}
    #: Module and name of each exception class that ends a test without failing it.
    endings: tuple[tuple[str, str], ...] = ()
    #: By module and function: the relation that an assertion checks, and the variables of its operands.
    #: None stands for the two parameters after `self`.
    comparisons: Mapping[tuple[str, str], tuple[str, tuple[str, str] | None]] = {}
    #: Patterns for decorators that translate a function from its bytecode, where they would refuse a guard.
    compilers: tuple[str, ...] = ()
    #: Whether a pytest item will be run again if this attempt fails.
    may_rerun: Callable[[Any], bool] | None = None
    #: By module: a change to it, for the time of the run.
    adaptations: Mapping[str, Callable[[Any], None]] = {}


def ours_if(condition: bool) -> Fate:
    """A runner that a test itself runs records failures without failing that test."""
    return Fate.FAILS_TEST if condition else Fate.HANDLED


def outside_test_case(frame: FrameType) -> Fate:
    return ours_if(session.test.phase != "call")
