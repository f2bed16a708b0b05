"""A pytest plugin that traces each test with `sys.settrace`, and fails it with the trace's path.

It shares no code with Assertpoint. It runs in the same process as the recording, so both see the same tokens,
times and addresses. Each line of a trace is one event, as JSON. See `test/support/traceComparison.ts`.
"""

import collections
import datetime
import decimal
import gc
import inspect
import itertools
import json
import os
import sys
import threading
import types

import pytest

ROOT = os.getcwd() + os.sep
CONSTANTS = (str, bytes, int, float, bool, type(None), bytearray, decimal.Decimal, datetime.date)
CONSTANT_IDS = {id(kind) for kind in CONSTANTS}
SUSPENDS = inspect.CO_GENERATOR | inspect.CO_COROUTINE | inspect.CO_ASYNC_GENERATOR
#: How many objects a snapshot reads, and how many at every sixteenth event.
OBJECTS, MORE_OBJECTS = 25, 250
MEMBERS = 80
FRAMES = 4
encode = json.JSONEncoder(separators=(",", ":")).encode
numbers = itertools.count()
running = []


def is_a(value, kind):
    return type.__subclasscheck__(kind, type(value))


def attributes_of(value):
    if is_a(value, type):
        return dict(type.__dict__["__dict__"].__get__(value))
    found = {}
    for base in reversed(type(value).__mro__):
        names = base.__dict__
        own = names.get("__dict__")
        for name in ["__dict__", *(names if "__slots__" in names else ())]:
            member = own if name == "__dict__" else names[name]
            if type(member) in (types.MemberDescriptorType, types.GetSetDescriptorType):
                try:
                    found.update(
                        member.__get__(value) if name == "__dict__" else {name: member.__get__(value)}
                    )
                except (AttributeError, TypeError):
                    pass
    return found


class Snapshot:
    """A constant is its text, and another value is an index in `objects`, or None if it was not read."""

    def __init__(self, most):
        self.most, self.indexes, self.values = most, {}, []

    def name(self, value):
        if id(type(value)) in CONSTANT_IDS:
            is_long = is_a(value, int) and value.bit_length() > 2000
            return None if is_long else repr(value)[:300]
        if id(value) not in self.indexes and len(self.values) < self.most:
            self.indexes[id(value)] = len(self.values)
            self.values.append(value)
        return self.indexes.get(id(value))

    def named(self, pairs):
        return {name: self.name(value) for name, value in list(pairs) if type(name) is str}

    def objects(self):
        return [self.read(value) for value in self.values]

    def read(self, value):
        found = {"type": type(value).__name__}
        for base in (collections.OrderedDict, dict, list, tuple, collections.deque, set, frozenset):
            if is_a(value, base):
                found["size"] = base.__len__(value)
                first = list(itertools.islice(base.__iter__(value), MEMBERS))
                found["items"] = [self.name(each) for each in first]
                if is_a(value, dict):
                    found["values"] = [
                        self.name(each) for each in itertools.islice(base.values(value), MEMBERS)
                    ]
                return found
        if is_a(value, BaseException):
            found["items"] = [self.name(each) for each in BaseException.args.__get__(value)]
        elif not is_a(value, types.FunctionType):
            found["attributes"] = self.named(attributes_of(value).items())
        return found


def is_traced(code):
    is_function = code.co_flags & inspect.CO_OPTIMIZED or code.co_name == "<module>"
    return is_function and code.co_filename.startswith(ROOT)


class Trace:
    def __init__(self):
        self.path = os.path.join(os.environ["TRACE_FOLDER"], f"{os.getpid()}-{next(numbers)}.jsonl")
        self.file = open(self.path, "w")
        self.count = 0

    def write(self, kind, frame, line, **rest):
        event = {"kind": kind, "thread": threading.current_thread().name, "path": frame.f_code.co_filename}
        if not self.file.closed:
            self.file.write(encode({**event, "name": frame.f_code.co_name, "line": line, **rest}) + "\n")

    def snapshot(self):
        self.count += 1
        return Snapshot(OBJECTS if self.count % 16 else MORE_OBJECTS)

    def on_call(self, frame, event, argument):
        if not is_traced(frame.f_code):
            return None
        # A frame that is resumed still has its function, perhaps behind that of another tracer.
        earlier = getattr(frame.f_trace, "other", frame.f_trace)
        if type(earlier) is FrameTrace:
            return earlier
        self.write("call", frame, frame.f_code.co_firstlineno)
        return FrameTrace(self)

    def on_line(self, frame):
        snapshot, frames, each = self.snapshot(), [], frame
        while each and len(frames) < FRAMES:
            code = each.f_code
            if is_traced(code):
                names = [name for name in code.co_names if name in each.f_globals]
                frames.append(
                    {
                        "name": code.co_name,
                        "locals": snapshot.named(each.f_locals.items()),
                        "globals": snapshot.named((name, each.f_globals[name]) for name in names),
                    }
                )
            each = each.f_back
        # An empty module runs line 0.
        self.write("line", frame, frame.f_lineno or 1, frames=frames, objects=snapshot.objects())

    def on_return(self, frame, value):
        snapshot = self.snapshot()
        self.write("end", frame, 0, result=snapshot.name(value), objects=snapshot.objects())


class FrameTrace:
    def __init__(self, trace):
        self.trace, self.line = trace, None

    def __call__(self, frame, event, argument):
        # A frame that stays on its line makes one step.
        if event == "line" and frame.f_lineno != self.line:
            self.line = frame.f_lineno
            self.trace.on_line(frame)
        elif event == "return" and not frame.f_code.co_flags & SUSPENDS:
            self.trace.on_return(frame, argument)
        return self


def dispatch(frame, event, argument):
    return running[0].on_call(frame, event, argument) if running else None


def pytest_collection_finish():
    """Before Python 3.12, a later trace function would take the place of the recording's."""
    threading.settrace(dispatch)
    sys.settrace(dispatch)


def trace_begins(item):
    # A collection between this trace's snapshot and the recording's could change what weak containers hold.
    gc.disable()
    item.independent_trace = Trace()
    running.append(item.independent_trace)


def trace_ends(item):
    running.clear()
    gc.enable()
    item.independent_trace.file.close()


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    trace_begins(item)


@pytest.hookimpl(trylast=True)
def pytest_runtest_call(item):
    trace_ends(item)
    raise RuntimeError(f"traced into {item.independent_trace.path}")


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_teardown(item):
    if running:
        trace_ends(item)
