"""The kinds of facts that a module of this package can state."""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterable, Mapping
from enum import Enum, auto
from types import CoroutineType, FrameType, FunctionType, GeneratorType
from typing import Any, Literal, NamedTuple

from _assertpoint.base.inspecting.frames import identify
from _assertpoint.base.inspecting.names import Scope, instance_dict, static_attribute
from _assertpoint.base.source import sources
from _assertpoint.base.tracking import session


class Fate(Enum):
    #: This also means "not sure": the fate is then predicted again further up the stack.
    HANDLED = auto()
    FAILS_TEST = auto()
    ENDS_THREAD = auto()
    #: The exception becomes the result of a pool's task or of a process, which code may read later.
    ENDS_JOB = auto()


class Effect(Enum):
    """What a `try` or a `with` does with an exception."""

    PASSES = auto()
    #: The exception passes, and no code runs that could raise a different exception.
    INERT = auto()
    CAUGHT = auto()
    #: `pytest.raises`, `assertRaises` or a similar check expects the exception.
    EXPECTED = auto()
    UNSURE = auto()
    #: A subtest or a soft assertion records the exception as a failure.
    FAILS = auto()
    #: A task group puts the exception into an exception group.
    WRAPS = auto()


class Takes(NamedTuple):
    """A context manager has this effect on these exception classes, and lets other exceptions pass."""

    classes: Any
    effect: Effect


class Route(NamedTuple):
    """The path of an exception that does not simply go to the caller."""

    #: The frame that finally gets the exception, or the exception's fate. None means the caller.
    then: Fate | FrameType | None
    #: The frames of waiting coroutines that the exception passes first, innermost first.
    through: tuple[FrameType, ...] = ()
    #: Generator functions. The exception is thrown into each generator at a `yield`.
    generators: tuple[Any, ...] = ()
    #: The exception is put into an exception group.
    is_wrapped: bool = False
    #: Code on this route may raise a different exception instead.
    may_be_replaced: bool = False


class Rule(NamedTuple):
    """How an assertion decides that two values are equal."""

    #: Gets two arrays, and says for each cell whether it is near enough. None stands for `==`.
    is_close: Callable[[Any, Any], Any] | None = None
    #: For the user, such as `rtol=1e-05`.
    tolerance: str = ""
    #: Whether NaN equals NaN. None if unknown: two NaN cells then count as equal, as they are seldom the
    #: cause.
    equal_nan: bool | None = None
    #: The assertion converts lists and all other operands to arrays.
    makes_arrays: bool = False
    broadcasts: Literal["never", "scalars", "always"] = "never"
    #: What has to be equal besides the cells: `dtype`, `index`, `order`, `names`.
    checks: frozenset[str] = frozenset({"index", "order"})
    #: The tolerance is for floats only.
    exact_integers: bool = False


class Compared(NamedTuple):
    """Two values that should have been equal."""

    left: Any
    right: Any
    rule: Rule = Rule()


class Structure(NamedTuple):
    """A value split into its members."""

    kind: Literal["list", "set", "dict", "object"]
    type: str
    #: By index, member, key or field name.
    members: dict[Any, Any]
    #: Values of one family can be equal even if their types differ. A matcher has the family `any`.
    family: object


class Cell(NamedTuple):
    #: The Python code that leads from the operand to the cell, such as `[2, 0]` or `.shape`.
    path: str
    left: str
    right: str
    row: str | None = None
    column: str | None = None
    difference: str | None = None


class Table(NamedTuple):
    """How two arrays or data frames differ."""

    #: The type, shape and dtype of each operand.
    left: tuple[str, tuple[int, ...], str]
    right: tuple[str, tuple[int, ...], str]
    #: Differences other than in cells.
    properties: list[Cell]
    #: The first `MOST_CELLS` that differ.
    cells: list[Cell]
    differing: int
    compared: int
    tolerance: str
    #: For a data frame: the number of differing cells in each column that has any.
    columns: tuple[tuple[str, int], ...] = ()


MOST_CELLS = 100

#: Decides the fate of an exception that reaches this frame, or says where the exception goes next.
Boundary = Callable[[FrameType], Fate | FrameType | Route]
#: Gets a module once it is imported, and a function that reports a failed soft assertion by its message.
Adaptation = Callable[[Any, Callable[[str], object]], None]
#: Gives the frame that raises the exception again: this one, or a caller. Gives None if that is not certain.
Rethrower = Callable[[Scope, BaseException], FrameType | None]


class Library(NamedTuple):
    #: The key is a module or top-level package, and a function name.
    boundaries: Mapping[tuple[str, str], Boundary] = {}
    #: Like `boundaries`, for frames where the fate depends on the exception.
    catchers: Mapping[tuple[str, str], Callable[[FrameType, BaseException], Fate]] = {}
    #: By module and function: frames that catch every exception, but raise it again unless the application
    #: has a handler for it.
    rethrowers: Mapping[tuple[str, str], Rethrower] = {}
    #: By module and function: what a frame may be calling, where no name in its source tells that.
    callees: Mapping[tuple[str, str], Callable[[Scope], Iterable[Any]]] = {}
    #: Says where an exception goes after this frame. Returns None unless the frame is a task's outermost
    #: frame.
    task_route: Callable[[FrameType], Route | None] | None = None
    #: Patterns for modules whose handlers only add details to an exception, or raise it again later.
    transparent: tuple[str, ...] = ()
    #: Modules of native functions that let a callback's exception through.
    passing_natives: tuple[str, ...] = ()
    #: The names of the library's functions that call a test or a fixture.
    test_callers: tuple[str, ...] = ()
    #: By the name of a context manager's class. Each function gets the manager and the exception.
    managers: Mapping[str, Callable[[Any, BaseException], Effect | Takes]] = {}
    #: By module and name: functions and classes whose context managers all have one effect.
    manager_factories: Mapping[tuple[str, str], Effect] = {}
    #: By module and function, for generator-based context managers. Each function gets the generator's frame.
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
    #: `structure`, `table` and `short_repr` return None for values that do not belong to the library.
    structure: Callable[[Any], Structure | None] | None = None
    table: Callable[[Any, Any, Rule], Table | None] | None = None
    #: For a value whose own `repr` would take seconds.
    short_repr: Callable[[Any], str | None] | None = None
    #: Patterns for functions that read another function's bytecode, which guards would change.
    bytecode_readers: tuple[str, ...] = ()
    #: For pytest plugins that delay or change reports, by top-level module. Each function gets an item and an
    #: attempt number, and says whether a failure in that attempt is final.
    lets_failure_stand: Mapping[str, Callable[[Any, int], bool]] = {}
    #: By the name of the module to adapt.
    adaptations: Mapping[str, Adaptation] = {}


def has_class(value: object, package: str, *names: str) -> bool:
    """`isinstance` for a package that may not be imported."""
    return any(
        base.__name__ in names and str(base.__module__).partition(".")[0] == package
        for base in type(value).__mro__
    )


def is_overridden(value: object, methods: tuple[str, ...], modules: str) -> bool:
    """Whether a method is overridden on the object, or by a class outside the modules with this prefix."""
    others = (vars(base) for base in type(value).__mro__ if not str(base.__module__).startswith(modules))
    return any(method in names for names in (instance_dict(value), *others) for method in methods)


def has_original(owner: object, package: str, *names: str) -> bool:
    """Whether these functions are the package's own: no subclass, mock or wrapper has replaced them."""
    functions = (static_attribute(owner, name) for name in names)
    return all(
        type(each) is FunctionType and str(each.__globals__.get("__name__")).startswith(f"{package}.")
        for each in functions
    )


def waiting_frames(coroutine: Any, library: tuple[str, ...]) -> list[FrameType] | None:
    """The frames of a suspended coroutine, innermost first, without the library's. None if any is hidden."""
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
    """A failure counts only in our runner. A runner that a test starts does not fail that test."""
    return Fate.FAILS_TEST if condition else Fate.HANDLED


def outside_test_case(frame: FrameType) -> Fate:
    return ours_if(session.test.phase != "call")
