"""The kinds of facts that a module of this package can state."""

from __future__ import annotations

import ast
from collections.abc import Callable, Mapping
from enum import Enum, auto
from types import CoroutineType, FrameType, GeneratorType
from typing import Any, Literal, NamedTuple

from _assertpoint.base.inspecting.frames import identify
from _assertpoint.base.inspecting.names import instance_dict
from _assertpoint.base.source import sources
from _assertpoint.base.tracking import session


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
    #: It passes, and no code runs for it that could raise another.
    INERT = auto()
    CAUGHT = auto()
    #: `raises` and its kin.
    EXPECTED = auto()
    UNSURE = auto()
    #: A subtest or a soft assertion records it as a failure.
    FAILS = auto()
    #: A task group puts it into an exception group.
    WRAPS = auto()


class Takes(NamedTuple):
    """A context manager has this effect on these classes, and lets the others pass."""

    classes: Any
    effect: Effect


class Route(NamedTuple):
    """The way of an exception that does not simply go to the caller."""

    #: The frame that gets it in the end. None stands for the caller.
    then: Fate | FrameType | None
    #: The frames of waiting coroutines that it passes before, innermost first.
    through: tuple[FrameType, ...] = ()
    #: Generator functions, into each of which it is thrown at a `yield`.
    generators: tuple[Any, ...] = ()
    #: It travels in an exception group.
    is_wrapped: bool = False
    #: Whoever carries it may raise another in its place.
    may_be_replaced: bool = False


class Rule(NamedTuple):
    """What an assertion takes for equal."""

    #: Gets two arrays, and says for each cell whether it is near enough. None stands for `==`.
    is_close: Callable[[Any, Any], Any] | None = None
    #: For the user, such as `rtol=1e-05`.
    tolerance: str = ""
    #: None where it is not known: a cell that is NaN on both sides is then seldom the cause.
    equal_nan: bool | None = None
    #: It turns lists, and whatever else it gets, into arrays.
    makes_arrays: bool = False
    broadcasts: Literal["never", "scalars", "always"] = "never"
    #: What has to agree beside the cells: `dtype`, `index`, `order`, `names`.
    checks: frozenset[str] = frozenset({"index", "order"})
    #: The tolerance is for floats only.
    exact_integers: bool = False


class Compared(NamedTuple):
    """Two values that should have been equal."""

    left: Any
    right: Any
    rule: Rule = Rule()


class Structure(NamedTuple):
    """A value as its members."""

    kind: Literal["list", "set", "dict", "object"]
    type: str
    #: By index, member, key or field name.
    members: dict[Any, Any]
    #: Values of one family can be equal, whatever their types. A matcher takes `any` family.
    family: object


class Cell(NamedTuple):
    #: As Python reaches it from the operand, such as `[2, 0]` or `.shape`.
    path: str
    left: str
    right: str
    row: str | None = None
    column: str | None = None
    difference: str | None = None


class Table(NamedTuple):
    """How two arrays or frames differ."""

    #: Of each side: type, shape and dtype.
    left: tuple[str, tuple[int, ...], str]
    right: tuple[str, tuple[int, ...], str]
    #: Differences other than in cells.
    properties: list[Cell]
    #: The first `MOST_CELLS` that differ.
    cells: list[Cell]
    differing: int
    compared: int
    tolerance: str
    #: For a frame: how many cells differ, in each column that has any.
    columns: tuple[tuple[str, int], ...] = ()


MOST_CELLS = 100

#: Settles the fate of an exception that reaches this frame, or says where it goes next.
Boundary = Callable[[FrameType], Fate | FrameType | Route]
#: Gets a module once it is imported, and a function that reports a failed soft assertion by its message.
Adaptation = Callable[[Any, Callable[[str], object]], None]


class Library(NamedTuple):
    #: By module, or top-level package, and function.
    boundaries: Mapping[tuple[str, str], Boundary] = {}
    #: As `boundaries`, where the fate depends on the exception.
    catchers: Mapping[tuple[str, str], Callable[[FrameType, BaseException], Fate]] = {}
    #: Where an exception goes that leaves this frame. None unless it is the body of a task of its own.
    task_route: Callable[[FrameType], Route | None] | None = None
    #: Patterns for modules whose handlers only dress an exception up, or raise it again later.
    transparent: tuple[str, ...] = ()
    #: Modules of native functions that let a callback's exception through.
    passing_natives: tuple[str, ...] = ()
    #: The names of its functions that call a test or a fixture.
    test_callers: tuple[str, ...] = ()
    #: By the name of a context manager's class. It gets the manager and the exception.
    managers: Mapping[str, Callable[[Any, BaseException], Effect | Takes]] = {}
    #: By module and name: functions and classes whose context managers all have one effect.
    manager_factories: Mapping[tuple[str, str], Effect] = {}
    #: By module and function, for managers that are made of a generator. It gets the generator's frame.
    generator_managers: Mapping[tuple[str, str], Callable[[FrameType], Effect]] = {}
    #: Module and name of each exception class that ends a test or a task without failing it.
    endings: tuple[tuple[str, str], ...] = ()
    #: By module and function: the relation that an assertion checks, and the variables of its operands.
    #: None stands for the two parameters after `self`.
    comparisons: Mapping[tuple[str, str], tuple[str, tuple[str, str] | None]] = {}
    #: By module and function: assertions with a rule of their own. Each gets the function's variables.
    #: The operands are the first two parameters.
    assertions: Mapping[tuple[str, str], Callable[[dict[str, Any]], Compared]] = {}
    #: By module and dotted name: functions that say whether two values are equal. Each gets their arguments.
    predicates: Mapping[tuple[str, str], Callable[..., Compared]] = {}
    #: For each part of an `assert`, the variable in which the library's rewriting keeps its value.
    temporaries: Callable[[ast.Assert], dict[ast.AST, str]] | None = None
    #: These three give None for values that are not the library's.
    structure: Callable[[Any], Structure | None] | None = None
    table: Callable[[Any, Any, Rule], Table | None] | None = None
    #: For a value whose own `repr` would take seconds.
    short_repr: Callable[[Any], str | None] | None = None
    #: Patterns for functions that read the bytecode of the function that they get, which guards would change.
    bytecode_readers: tuple[str, ...] = ()
    #: By the top-level module of a pytest plugin that holds reports back or changes them: whether a failure
    #: of this item, in the attempt of this number, will stand.
    lets_failure_stand: Mapping[str, Callable[[Any, int], bool]] = {}
    #: By module.
    adaptations: Mapping[str, Adaptation] = {}


def has_class(value: object, package: str, *names: str) -> bool:
    """`isinstance` for a package that may not be imported."""
    return any(
        base.__name__ in names and str(base.__module__).partition(".")[0] == package
        for base in type(value).__mro__
    )


def is_overridden(value: object, methods: tuple[str, ...], modules: str) -> bool:
    """Whether a class from outside the modules with this prefix, or the object itself, replaces a method."""
    others = (vars(base) for base in type(value).__mro__ if not str(base.__module__).startswith(modules))
    return any(method in names for names in (instance_dict(value), *others) for method in methods)


def waiting_frames(coroutine: Any, library: tuple[str, ...]) -> list[FrameType] | None:
    """Those of a suspended coroutine, innermost first, less the library's own. None if some are hidden."""
    frames: list[FrameType] = []
    while type(coroutine) in (CoroutineType, GeneratorType):
        is_generator = type(coroutine) is GeneratorType
        frame = coroutine.gi_frame if is_generator else coroutine.cr_frame
        if frame is None or (coroutine.gi_running if is_generator else coroutine.cr_running):
            return None
        if not identify(frame)[0].startswith(library) or sources.is_user(frame.f_code.co_filename):
            frames.insert(0, frame)
        coroutine = coroutine.gi_yieldfrom if is_generator else coroutine.cr_await
    return frames if coroutine is None or type(coroutine).__name__ == "FutureIter" else None


def ours_if(condition: bool) -> Fate:
    """A runner that a test itself runs records failures without failing that test."""
    return Fate.FAILS_TEST if condition else Fate.HANDLED


def outside_test_case(frame: FrameType) -> Fate:
    return ours_if(session.test.phase != "call")
