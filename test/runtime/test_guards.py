import ast
import gc
import marshal
import pickle
import sys
import traceback
import unittest
import warnings

import programs
import pytest

from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.patching.planting import plant
from _assertpoint.base.tracking import session
from _assertpoint.base.tracking.tests import Test
from _assertpoint.deciding import failures
from _assertpoint.guards.guard import _guard
from _assertpoint.guards.loader import guarded_code
from _assertpoint.guards.rewrite import add_guards


@pytest.fixture
def pauses(monkeypatch):
    """Stands in for the conversation with the adapter, which the adapter's tests cover."""
    paused = []

    def fail(captured, by_context):
        paused.append(repr(captured.exception))
        BaseException.__setattr__(captured.exception, "has_paused", True)
        return {"action": "resume"}

    monkeypatch.setattr(failures, "fail", fail)
    monkeypatch.setattr(Test, "has_seen", lambda self, exception: hasattr(exception, "has_paused"))
    monkeypatch.setattr(session, "test", Test("generated", "call"))
    return paused


def observe(code, listen=None):
    """Runs `body` as a unittest test, and returns all that a test could notice."""
    log, events, outcome = [], [], []
    names = {"log": log, "__name__": "generated", "__file__": code.co_filename}
    exec(code, names)

    def tracer(frame, event, argument):
        # What asyncio does depends on when its old tasks are collected.
        if frame.f_code.co_filename == code.co_filename or "_assertpoint" in frame.f_code.co_filename:
            events.append((event, frame.f_code.co_name, frame.f_lineno if event == "line" else None))
        return tracer

    function = names["body"]

    def body():
        listen(tracer)
        try:
            function()
        finally:
            listen(None)

    class Result(unittest.TestResult):
        def addError(self, test, error):
            frames = traceback.extract_tb(error[2])
            places = [(frame.name, frame.lineno) for frame in frames if frame.filename == code.co_filename]
            outcome.append((repr(error[1]), places))

        addFailure = addError

    session.test.case = case = unittest.FunctionTestCase(body if listen else function)
    gc.disable()
    try:
        case.run(Result())
    finally:
        seen = {"log": list(log), "outcome": outcome, "events": events, "globals": sorted(names)}
        gc.enable()
    return seen


def both_ways(tmp_path, name, source):
    path = tmp_path / f"{name}.py"
    path.write_text(source)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SyntaxWarning)
        return compile(source, str(path), "exec"), guarded_code(str(path))


@pytest.mark.parametrize("batch", range(8))
def test_generated_programs_behave_the_same_and_pause_if_and_only_if_they_fail(batch, tmp_path, pauses):
    failed = 0
    for seed in range(batch * 100, batch * 100 + 100):
        source = programs.Generator(seed).program()
        plain, guarded = both_ways(tmp_path, f"seed{seed}", source)
        pauses.clear()
        expected = observe(plain)
        assert observe(guarded) == expected, f"seed {seed}:\n{source}"
        assert bool(pauses) == bool(expected["outcome"]), f"seed {seed}:\n{source}"
        if pauses:
            failed += 1
            assert pauses[-1] == expected["outcome"][0][0], f"seed {seed}:\n{source}"

        for listen in (sys.settrace, sys.setprofile):
            heard, heard_plain = (observe(code, listen)["events"] for code in (guarded, plain))
            if sys.version_info >= (3, 13):
                assert heard == heard_plain, f"seed {seed}:\n{source}"
            elif all(event != "exception" for event, _, _ in heard_plain):
                # An older Python may tell of a line again after an instruction that has none.
                assert set(heard) == set(heard_plain), f"seed {seed}:\n{source}"
    assert 10 < failed < 90


@pytest.mark.parametrize("listen", [sys.settrace, sys.setprofile])
def test_a_tracer_hears_nothing_of_guards_and_the_failure_still_pauses(listen, tmp_path, pauses):
    source = """
import io
def look_up(key):
    pair = (
        key,
        {},
    )
    if key:
        key += 1
    while key:
        key -= 1
    with io.StringIO():
        for each in pair:
            pair[1][each]
def body():
    try:
        look_up(1)
    except KeyError:
        log.append("caught")
    look_up(0)
"""
    plain, guarded = both_ways(tmp_path, "heard", source)
    assert observe(guarded, listen) == observe(plain, listen)
    assert pauses == ["KeyError(0)"]


@pytest.mark.parametrize("listen", [lambda _: None, sys.settrace])
def test_a_full_stack_leaves_a_traceback_with_lines_and_no_context(listen, tmp_path):
    source = "def descend():\n    for _ in [0]:\n        descend()\n"
    names = {}
    exec(both_ways(tmp_path, "full", source)[1], names)
    listen(lambda *_: None)
    try:
        with pytest.raises(RecursionError) as caught:
            names["descend"]()
    finally:
        listen(None)
    lines = {line for frame, line in traceback.walk_tb(caught.tb) if frame.f_code.co_name == "descend"}
    assert (lines - {1}, caught.value.__context__) == ({3}, None)


def test_nesting_at_the_compilers_limit_still_runs_and_pauses(tmp_path, pauses):
    loops = "".join(f"{'    ' * depth}for _ in [0]:\n" for depth in range(1, 20))
    source = f"def body():\n{loops}{'    ' * 20}log.append(1)\n    assert not log\n"
    plain, guarded = both_ways(tmp_path, "deep", source)
    assert observe(guarded) == observe(plain)
    assert pauses == ["AssertionError()"]


def test_docstrings_future_imports_and_annotations_are_kept(tmp_path):
    source = (
        '"""module"""\nfrom __future__ import annotations\nx: Missing = len("")\n'
        'class A:\n    """class"""\n    y: int = len("")\n'
        '    def f(self, a=len("")):\n        """function"""\n'
    )
    names = {"__name__": "kept"}
    exec(both_ways(tmp_path, "kept", source)[1], names)
    assert (names["__doc__"], names["A"].__doc__, names["A"].f.__doc__) == ("module", "class", "function")
    assert names["A"].__annotations__ == {"y": "int"}


def test_functions_for_a_jit_keep_their_bytecode(tmp_path):
    source = "njit = lambda f: f\n@njit\ndef a(x): x += 1\ndef b(x): x += 1\nnjit(b)\ndef c(x): x += 1\n"
    plain, guarded = ({} for _ in range(2))
    for names, code in zip((plain, guarded), both_ways(tmp_path, "jit", source), strict=True):
        exec(code, names)
    assert [plain[name].__code__.co_code == guarded[name].__code__.co_code for name in "abc"] == [
        True,
        True,
        False,
    ]


def test_a_pickled_guard_lets_exceptions_travel_without_the_runtime(tmp_path, pauses):
    data = pickle.dumps(pickle.loads(pickle.dumps(_guard)))
    assert b"assertpoint" not in data
    source = "import io\ndef body():\n    with io.StringIO() as text:\n        assert text.closed\n"
    plain, _ = both_ways(tmp_path, "sent", source)
    tree = ast.parse(source)
    add_guards(tree, source.encode())
    sent = plant(compile(tree, plain.co_filename, "exec"), pickle.loads(data))
    assert isinstance(hash(sent), int)
    assert observe(sent) == observe(plain)
    assert pauses == []


def test_the_users_own_syntax_error_comes_through(tmp_path):
    path = tmp_path / "broken.py"
    path.write_text("def f():\n    x = 1\n    break\n")
    with pytest.raises(SyntaxError, match="'break' outside loop") as caught:
        guarded_code(str(path))
    assert caught.value.lineno == 3


def test_the_cache_follows_the_source_and_survives_damage(tmp_path):
    path = tmp_path / "cached.py"

    def value():
        names = {}
        exec(guarded_code(str(path)), names)
        return names["x"]

    path.write_text("x = int('1')")
    assert (value(), value()) == (1, 1)
    path.write_text("x = int('2')")
    assert value() == 2
    (entry,) = (tmp_path / "cache").iterdir()
    whole = entry.read_bytes()
    entry.write_bytes(whole[: len(whole) // 2])
    assert value() == 2
    assert marshal.loads(entry.read_bytes()[12:])


EXITS = {
    "pass": False,
    "return": False,
    "return 0": False,
    "return False if error else None": False,
    "def inner(): return True": False,
    "try: return ''\n        finally: log.append(1)": False,
    "return 1": True,
    "return not log": True,
    "for _ in [0]:\n            return 'yes'": True,
    "yield": True,
}


@pytest.mark.parametrize("ending", EXITS)
def test_a_failure_pauses_inside_a_manager_unless_that_may_swallow_it(ending, tmp_path, pauses, monkeypatch):
    lines = []
    fail = failures.fail
    monkeypatch.setattr(
        failures, "fail", lambda captured, **_: lines.append(captured.site.line) or fail(captured, 0)
    )
    source = (
        "def body():\n    with Manager():\n        assert False\n"
        f"class Manager:\n    def __enter__(self): pass\n    def __exit__(self, *error):\n        {ending}\n"
    )
    plain, guarded = both_ways(tmp_path, "exits", source)
    assert observe(guarded) == observe(plain)
    assert lines == ([] if EXITS[ending] else [3])


@pytest.mark.parametrize(
    ("refused", "notice", "paused"),
    [(ast.Import, "Only the functions of", ["AssertionError()"]), (ast.Assert, "has no guards", [])],
)
def test_the_user_is_told_where_guards_do_not_fit(refused, notice, paused, tmp_path, pauses, monkeypatch):
    def future_python(tree, source):
        for node in ast.walk(tree):
            if isinstance(node, ast.Try) and isinstance(node.body[0], refused):
                raise SyntaxError("not allowed in a try")

    sent = []
    monkeypatch.setattr(channel, "send", sent.append)
    path = tmp_path / "newer.py"
    path.write_text("import os\ndef body():\n    assert not os\n")
    # The second comes from the cache.
    codes = [guarded_code(str(path), future_python) for _ in range(2)]
    assert observe(codes[1])["outcome"]
    assert pauses == paused
    assert [notice in each["message"] and "not allowed in a try" in each["message"] for each in sent] == [
        True
    ] * 2


def test_a_lazy_import_has_no_try_around_it():
    source = b"import eager\nif eager:\n    import lazy\n    eager()\n"
    tree = ast.parse(source)
    lazy = tree.body[1].body[0]
    # As Python 3.15 parses `lazy import`.
    lazy.is_lazy = 1
    add_guards(tree, source)
    guarded = [node.body[0] for node in ast.walk(tree) if isinstance(node, ast.Try)]
    assert [ast.unparse(each) for each in guarded] == ["import eager", "eager()"]
