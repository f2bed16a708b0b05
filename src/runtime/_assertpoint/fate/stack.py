"""Follows an exception up the stack, to the code that will receive it."""

from __future__ import annotations

from functools import cache
from types import FrameType
from typing import NamedTuple

from _assertpoint.base.inspecting.frames import frames_from, identify, is_launcher
from _assertpoint.base.inspecting.names import Scope
from _assertpoint.base.source import sources
from _assertpoint.base.source.syntax import Position
from _assertpoint.base.tracking import forks, session
from _assertpoint.base.tracking import work as works
from _assertpoint.fate import calls, finalizers, interpreter, managers, own_runs
from _assertpoint.fate.propagation import Propagation
from _assertpoint.fate.try_regions import regions_of
from _assertpoint.libraries import known
from _assertpoint.libraries.facts import Effect, Fate, Rethrower, Route

_CO_COROUTINE = 0x80


class Forecast(NamedTuple):
    fate: Fate
    #: The frame at which the fate is decided.
    frame: FrameType | None
    propagation: Propagation
    #: A handler in `frame` matches the exception. If this is false, `HANDLED` may only mean "not sure".
    is_caught: bool
    #: The frames that the exception will leave, innermost first. They may be those of several threads.
    path: list[FrameType]


def fate_of(exception: BaseException, origin: FrameType, position: Position | None) -> Forecast:
    forecast = _Walk(exception, origin, position, checks_callers=False).run()
    if forecast.fate is Fate.HANDLED:
        # Most exceptions in passing tests end here, before the source of any caller is searched.
        return forecast
    return _Walk(exception, origin, position, checks_callers=True).run()


class _Walk:
    def __init__(
        self, exception: BaseException, origin: FrameType, position: Position | None, *, checks_callers: bool
    ) -> None:
        self._propagation = Propagation(exception, managers.effect_of_item)
        self._origin, self._position, self._checks_callers = origin, position, checks_callers
        self._is_caught = False

    def run(self) -> Forecast:
        frame = self._origin
        ahead: list[Fate | FrameType | None] = []
        path: list[FrameType] = []
        while True:
            path.append(frame)
            destination = self._leave(frame)
            if isinstance(destination, Route):
                ahead = self._follow(destination, frame)
            elif destination is not None:
                ahead = [destination]
            following = ahead.pop(0) if ahead else frame.f_back
            if following is None:
                following = Fate.ENDS_THREAD if works.of_bare_thread() else Fate.HANDLED
            if isinstance(following, Fate):
                decisive = None if frame.f_back is None else frame
                return Forecast(following, decisive, self._propagation, self._is_caught, path)
            frame = following

    def _follow(self, route: Route, frame: FrameType) -> list[Fate | FrameType | None]:
        self._propagation.maybe_replaced |= route.may_be_replaced
        if route.is_wrapped:
            self._propagation.wrap()
        for function in route.generators:
            if managers.effect_of_generator_function(self._propagation, function) is not Effect.PASSES:
                return [Fate.HANDLED]
        return [*route.through, route.then or frame.f_back]

    def _leave(self, frame: FrameType) -> Fate | FrameType | Route | None:
        """Where the exception goes from this frame. None if it simply goes to the caller."""
        if frame in forks.inherited_frames:
            # An exception in a forked copy of the test does not fail the test itself.
            return Fate.HANDLED
        if is_launcher(frame):
            return Fate.FAILS_TEST
        if boundary := known.boundary_at(frame):
            return boundary(frame)
        if catcher := known.catchers.get(identify(frame)):
            return catcher(frame, self._propagation.exception)
        if is_transparent(frame):
            self._pass_runner(frame)
            return None
        path = frame.f_code.co_filename
        # A frame in one of our files means that the debugger is evaluating an expression.
        if sources.is_ours(path) or (self._propagation.maybe_swallowed and _is_users(frame)):
            return Fate.HANDLED
        if (rethrower := known.rethrowers.get(identify(frame))) and not sources.is_user(path):
            return self._pass_rethrower(rethrower, frame)
        effect = self._propagation.through(Scope.of(frame), self._position if frame is self._origin else None)
        if effect is not Effect.PASSES:
            self._is_caught = effect in (Effect.CAUGHT, Effect.EXPECTED)
            return Fate.FAILS_TEST if effect is Effect.FAILS else Fate.HANDLED
        return self._return_from(frame)

    def _pass_rethrower(self, rethrower: Rethrower, frame: FrameType) -> Fate | FrameType | Route | None:
        propagation = self._propagation
        raising = (
            None if propagation.may_be_of_any_class else rethrower(Scope.of(frame), propagation.exception)
        )
        if raising is None:
            return Fate.HANDLED
        propagation.maybe_replaced = True
        return self._return_from(frame) if raising is frame else raising

    def _pass_runner(self, frame: FrameType) -> None:
        """Notes the handlers in a runner's frame.

        They re-raise everything when they run above the test, but the test can also call the runner's code.
        """
        if (
            self._checks_callers
            and not sources.is_ours(frame.f_code.co_filename)
            and regions_of(frame.f_code)
        ):
            trial = Propagation(self._propagation.exception, managers.effect_of_item)
            self._propagation.maybe_swallowed |= trial.through(Scope.of(frame)) is not Effect.PASSES
            self._propagation.maybe_replaced |= trial.maybe_replaced

    def _return_from(self, frame: FrameType) -> Fate | FrameType | Route | None:
        caller = frame.f_back
        if own_runs.is_phase_of_case(frame):
            self._propagation.leaves_case = True
            if caller and own_runs.is_called_by_name(frame, caller):
                return None
        if frame.f_code.co_flags & _CO_COROUTINE:
            if route := self._to_runner(frame) or _task_route(frame):
                return route
        if caller and self._checks_callers and finalizers.may_have_called(frame, caller):
            return Fate.HANDLED
        if caller and caller.f_code.co_name in known.test_callers and frame.f_code.co_name != "__del__":
            return None
        if interpreter.may_consume(self._propagation.exception, frame):
            return Fate.HANDLED
        if (
            caller
            and is_transparent(caller)
            and interpreter.may_be_lookup(self._propagation.exception, frame)
        ):
            return Fate.HANDLED
        if caller and self._checks_callers and not is_transparent(caller) and not known.boundary_at(caller):
            between = calls.between(frame, caller)
            self._propagation.maybe_replaced |= between is not calls.Between.NOTHING
            self._propagation.maybe_swallowed |= between is calls.Between.ANYTHING
        return None

    def _to_runner(self, frame: FrameType) -> FrameType | None:
        """Skips to pytest's frame: a plugin that runs an `async def` test catches only to raise again."""
        if frame.f_code is not session.test.coroutine:
            return None
        return next(
            (each for each in frames_from(self._origin) if identify(each) == ("_pytest.python", "runtest")),
            None,
        )


def _is_users(frame: FrameType) -> bool:
    """Checks `__file__` too, since a generated wrapper can have the file name of the function it wraps."""
    path = frame.f_code.co_filename
    return sources.is_user(path) and frame.f_globals.get("__file__") == path


def is_transparent(frame: FrameType) -> bool:
    return _is_transparent_module(identify(frame)[0])


@cache
def _is_transparent_module(module: str) -> bool:
    return module.startswith("_assertpoint.") or bool(known.transparent.fullmatch(module))


def _task_route(frame: FrameType) -> Route | None:
    routes = (route_from(frame) for route_from in known.task_routes)
    return next((route for route in routes if route is not None), None)
