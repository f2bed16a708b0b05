"""Generates random test functions out of every kind of statement that guards wrap."""

import random
import sys
import textwrap

PRELUDE = """
import asyncio, contextlib, functools, sqlite3, pytest

class Thing:
    def __init__(self, name): self.name = name
    def __repr__(self): return f"Thing({self.name})"
    def __del__(self): log.append(("freed", self.name))

class Manager:
    def __init__(self, name): self.name = name
    def __enter__(self): log.append(("enter", self.name))
    def __exit__(self, *error): log.append(("exit", self.name))

class Swallower(Manager):
    def __exit__(self, kind, error, traceback):
        return kind is KeyError

@contextlib.contextmanager
def catching(kind):
    try:
        yield
    except kind:
        log.append("caught by generator")

def effect(value):
    log.append(value)
    return value

def fail(kind):
    raise kind(len(log))

def call(function):
    return function()

class Breaker(Manager):
    def __exit__(self, *error): fail(self.name)

@contextlib.contextmanager
def breaking(kind):
    try:
        yield
    finally:
        fail(kind)

def database(**callbacks):
    connection = sqlite3.connect(":memory:")
    if "function" in callbacks:
        connection.create_function("f", 0, callbacks["function"])
    connection.set_trace_callback(callbacks.get("trace"))
    return contextlib.closing(connection)
"""

ERRORS = ("KeyError", "ValueError", "AssertionError")
HANDLED = (*ERRORS, "LookupError", "Exception", "(KeyError, ValueError)", "sqlite3.Error")
HAS_GROUPS = sys.version_info >= (3, 11)


class Generator:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.count = 0

    def program(self):
        return f"{PRELUDE}\ndef body():\n{self.block(3, False, True)}\n    log.append(sorted(locals()))\n"

    def block(self, depth, in_loop, may_fail):
        statements = (self.statement(depth, in_loop, may_fail) for _ in range(self.random.randint(1, 3)))
        return textwrap.indent("\n".join(statements), "    ")

    def statement(self, depth, in_loop, may_fail):
        pick = self.random.choice
        self.count += 1
        n = self.count
        simple = [
            f"effect({n})",
            f"x = Thing({n})",
            f"y = (\n    effect({n}),\n    effect(-{n}),\n)",
            f"assert effect({n}), effect('never')",
            "log.append(sorted(locals()))",
            f"z: int = effect({n})",
            "import os",
            f"[effect(i) for i in range({n % 3})]",
        ]
        if may_fail:
            simple += [
                f"assert (\n    effect({n})\n    == 0\n)",
                f"fail({pick(ERRORS)})",
                f"raise {pick(ERRORS)}({n})",
                f"call(lambda: fail({pick(ERRORS)}))",
                f"if effect({n}) % 2: return effect({n})",
                *([f"if effect({n}) % 2: {pick(['break', 'continue'])}"] if in_loop else []),
            ]
        if depth == 0 or self.random.random() < 0.4:
            return pick(simple)

        def inner(loop=in_loop, fails=may_fail):
            return self.block(depth - 1, loop, fails)

        endings = ["", "", f"\n    raise {pick(ERRORS)}()", f"\n    fail({pick(ERRORS)})", "\n    return"]
        ending = pick(endings) if may_fail else ""
        compound = [
            lambda: f"if effect({n}) % 2:\n{inner()}\nelse:\n{inner()}",
            lambda: f"for i in range(2):\n{inner(loop=True)}\nelse:\n{inner()}",
            lambda: f"w{n} = 2\nwhile (w{n} := w{n} - 1) >= 0:\n{inner(loop=True)}",
            lambda: f"try:\n{inner()}\nexcept {pick(HANDLED)} as error:\n{inner()}\nelse:\n{inner()}",
            lambda: f"try:\n{inner()}\nexcept {pick(HANDLED)}:\n    effect({n})\n    raise",
            lambda: f"kind{n} = {pick(HANDLED)}\ntry:\n{inner()}\nexcept kind{n}:\n    pass",
            lambda: f"try:\n{inner()}\nfinally:\n{inner(loop=False, fails=False)}{ending}",
            lambda: f"with Manager({n}), Manager(-{n}):\n{inner()}",
            lambda: f"with Swallower({n}):\n{inner()}",
            lambda: f"with contextlib.suppress({pick(HANDLED)}):\n{inner()}",
            lambda: f"with catching({pick(HANDLED)}):\n{inner()}",
            lambda: f"def f{n}():\n{inner(loop=False)}\ncall(f{n})",
            lambda: f"def g{n}():\n    yield\n{inner(loop=False)}\nlist(g{n}())",
            lambda: f"match effect({n}) % 2:\n    case 0:\n{textwrap.indent(inner(), '    ')}",
        ]
        if may_fail and self.random.random() < 0.4:
            return pick(self.surprises(n, inner))()
        return pick(compound)()

    def surprises(self, n, inner):
        """Statements that replace, wrap, swallow or delay an exception where no handler says so."""
        pick = self.random.choice

        def function():
            return f"def f{n}(*_):\n{inner(loop=False)}\n"

        def deeper():
            return textwrap.indent(inner(loop=False), "    ")

        def generator():
            return f"def g{n}():\n    try:\n{deeper()}\n"

        kinds = [
            lambda: f"with Breaker({pick(ERRORS)}):\n{inner()}",
            lambda: f"with breaking({pick(ERRORS)}):\n{inner()}",
            lambda: f"with contextlib.ExitStack() as s:\n    s.callback(fail, {pick(ERRORS)})\n{inner()}",
            lambda: f"try:\n{inner()}\nexcept {pick(HANDLED)}:\n    fail({pick(ERRORS)})\n    raise",
            lambda: f"{function()}list(map(f{n}, [1]))",
            lambda: f"{function()}functools.partial(f{n})()",
            lambda: f"{function()}with database(function=f{n}) as d{n}:\n    d{n}.execute('select f()')",
            lambda: f"{function()}with database(trace=f{n}) as d{n}:\n    d{n}.execute('select 1')",
            lambda: f"{generator()}    except Exception:\n        yield\n        raise\nnext(g{n}(), 0)",
            lambda: f"{generator()}    finally:\n        yield\nlist(g{n}())",
        ]
        if not HAS_GROUPS:
            return kinds
        clause = pick(["pass", "raise", f"fail({pick(ERRORS)})"])
        group = f"async def m{n}():\n    async with asyncio.TaskGroup() as group:\n"
        return [
            *kinds,
            lambda: f"try:\n{inner()}\nexcept* {pick(ERRORS)}:\n    {clause}",
            lambda: f"try:\n{inner()}\nexcept ExceptionGroup:\n    pass",
            lambda: f"{group}{deeper()}\nasyncio.run(m{n}())",
            lambda: f"async {function()}{group}        group.create_task(f{n}())\nasyncio.run(m{n}())",
        ]
