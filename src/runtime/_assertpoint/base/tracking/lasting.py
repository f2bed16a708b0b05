"""Records which of the user's code runs in "lasting work", whose results outlive a test.

Lasting work is an import, test collection, a runner's hook or a fixture that tests share. An edit of such
code cannot be swapped in. This module needs Python 3.12.

Each function reports its first start, and then its event is switched off. Events that were switched off in a
test are switched on again when lasting work begins, so most calls cost nothing.
"""

from __future__ import annotations

from _thread import get_ident
from importlib.machinery import SourceFileLoader
from sys import _current_frames, _getframe
from types import CodeType, FrameType, FunctionType, MethodType

from _assertpoint.base import settings
from _assertpoint.base.hints import Any
from _assertpoint.base.source import versions
from _assertpoint.base.tracking import callees, session
from _assertpoint.base.unmocked import pristine
from _assertpoint.base.unmocked.monitoring import monitoring, tool

_CO_OPTIMIZED = 1
#: Name prefixes of the runner hooks, shared set-ups and shared teardowns that a project can define.
_HOOKS = (
    *("pytest_", "startTest", "stopTest", "testOutcome", "setTestOutcome"),
    *("tearDownClass", "tearDownModule", "teardown_class", "teardown_module"),
)
#: How many functions may be switched on again: this many at the start, and as many more each second.
_ALLOWANCE = 1000
_clock = pristine.modules["time"].monotonic


class Run:
    """The first time that some code ran as a part of lasting work."""

    __slots__ = ("code", "test_id", "within")

    def __init__(self, code: CodeType, within: CodeType | None) -> None:
        self.code = code
        #: The code of the module or hook. None in a shared fixture, and while the runner prepares the run.
        self.within = within
        #: The test for which a shared fixture was being set up.
        self.test_id = session.test.id if session.test.in_shared_fixture() else None


#: By the id of the code. Other modules only read these variables.
runs: dict[int, Run] = {}
#: By id: code that was not watched during some lasting work, because watching was too slow.
unwatched: dict[int, CodeType] = {}
#: The ids of the code that has run in some test.
in_tests: set[int] = set()
#: Lasting work has started another Python, and what ran there is not known.
has_used_processes = False

_tool = 0
_paths: set[str] = set()
_switched_off: dict[int, CodeType] = {}
#: The ids of the threads that may be in a module's code or a hook.
_threads: set[int] = set()
#: The ids of hooks, each with an offset at which it has started or resumed.
_entered: set[tuple[int, int]] = set()
_helpers: set[int] = set()
_last_owner: object = None
_began, _switched_on = 0.0, 0


def install() -> None:
    """Call this before the user's first module is imported, and before anything wraps the loader."""
    global _tool, _began
    get_code = getattr(SourceFileLoader.get_code, "__code__", None)
    if get_code is None or not (own := tool()):
        return
    _tool, _began, events = own, _clock(), monitoring.events
    monitoring.register_callback(own, events.PY_START, _started)
    monitoring.register_callback(own, events.PY_RESUME, _started)
    monitoring.register_callback(own, events.CALL, _calling)
    monitoring.register_callback(own, events.PY_RETURN, _loaded)
    monitoring.set_local_events(own, get_code, events.PY_RETURN)
    versions.listeners.append(watch)


def is_watched(path: str) -> bool:
    return path in _paths and monitoring.get_tool(_tool) == "Assertpoint"


def watch(module: CodeType) -> None:
    _paths.add(module.co_filename)
    start, set_events = monitoring.events.PY_START, monitoring.set_local_events
    codes = [module]
    for code in codes:
        codes += [each for each in code.co_consts if type(each) is CodeType]
        if code.co_name.startswith(_HOOKS):
            # A hook wrapper resumes after the test.
            set_events(_tool, code, start | monitoring.events.PY_RESUME | monitoring.events.CALL)
        elif code.co_flags & _CO_OPTIMIZED or code is module:
            set_events(_tool, code, start)


def begin_shared_fixture(owner: object = None) -> None:
    """A runner that calls this for every test passes the `owner`, whose fixture is set up only once."""
    global _last_owner
    if owner is None or owner is not _last_owner:
        _last_owner = owner
        _switch_on()


def note_process() -> None:
    global has_used_processes
    has_used_processes |= bool(_tool) and (_is_outside_tests() or _module_or_hook() is not None)


def _loaded(_: CodeType, offset: int, module: Any) -> None:
    try:
        if type(module) is CodeType and module.co_filename in versions.loaded:
            watch(module)
    except Exception:
        # The stack is full. An error here would end the user's import.
        _paths.discard(module.co_filename)


def _started(code: CodeType, offset: int) -> None:
    try:
        if _begins_lasting_work(code):
            _threads.add(get_ident())
            runs[id(code)] = Run(code, code)
            # Most hooks run for each test, and call none of the user's code. `_calling` tells of the others.
            if code.co_name == "<module>" or (id(code), offset) not in _entered:
                _entered.add((id(code), offset))
                _switch_on()
            return
        if id(code) not in runs:
            within = _module_or_hook() if _threads else None
            if within is not None or _is_outside_tests():
                runs[id(code)] = Run(code, within)
            else:
                _switched_off[id(code)] = code
                in_tests.add(id(code))
        # Not `DISABLE`, which any other tool can undo, and which cannot be undone for one function.
        monitoring.set_local_events(_tool, code, 0)
    except Exception:
        # The stack is full, or the interpreter is shutting down.
        unwatched[id(code)] = code


def _calling(caller: CodeType, offset: int, callee: Any, argument: object) -> None:
    """For the calls of a hook, and of the helpers in its file."""
    try:
        function = callee.__func__ if type(callee) is MethodType else callee
        if type(function) is FunctionType and (code := function.__code__).co_filename == caller.co_filename:
            if id(code) not in _helpers and not _begins_lasting_work(code) and (hook := _module_or_hook()):
                _helpers.add(id(code))
                runs[id(code)] = Run(code, hook)
                _switched_off.pop(id(code), None)
                monitoring.set_local_events(_tool, code, monitoring.events.CALL)
        elif _threads and _switched_off and callees.may_be_from(_paths, function):
            _switch_on()
    except Exception:
        # The stack is full.
        unwatched.update(_switched_off)


def _begins_lasting_work(code: CodeType) -> bool:
    """A script's top-level code counts as a test, not as lasting work."""
    if code.co_name == "<module>":
        return code.co_filename != settings.options.get("program")
    return code.co_name.startswith(_HOOKS)


def _is_outside_tests() -> bool:
    return session.test.phase == "import" or session.test.in_shared_fixture()


def _module_or_hook() -> CodeType | None:
    """The innermost running module or hook, on any thread, since that thread may be waiting for ours."""
    own = get_ident()
    for thread in sorted(_threads, key=own.__ne__):
        frame: FrameType | None = _getframe(1) if thread == own else _current_frames().get(thread)
        while frame is not None:
            if (run := runs.get(id(frame.f_code))) and run.within is run.code:
                return run.code
            frame = frame.f_back
        _threads.discard(thread)
    return None


def _switch_on() -> None:
    global _switched_off, _switched_on
    if not _switched_off:
        return
    codes, _switched_off = _switched_off, {}
    if _switched_on + len(codes) > _ALLOWANCE * (1 + _clock() - _began):
        unwatched.update(codes)
        return
    _switched_on += len(codes)
    for code in list(codes.values()):
        monitoring.set_local_events(_tool, code, monitoring.events.PY_START)
