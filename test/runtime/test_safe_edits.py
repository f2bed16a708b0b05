"""An edit is known to be safe only if what this process did shows it."""

import importlib
import os
import sys
import threading
from importlib.machinery import SourceFileLoader
from textwrap import dedent

import pytest

from _assertpoint.base.source import versions
from _assertpoint.base.tracking import lasting, session
from _assertpoint.base.tracking.tests import Test
from _assertpoint.base.unmocked import monitoring
from _assertpoint.edits import applying
from _assertpoint.guards import application, loader

IS_WATCHED = sys.version_info >= (3, 12)
needs_monitoring = pytest.mark.skipif(not IS_WATCHED, reason="It needs sys.monitoring.")


class SharedFixture(Test):
    def in_shared_fixture(self):
        return True


class Project:
    def __init__(self, folder):
        self.folder = folder

    def load(self, **sources):
        """Imports the modules in their order, as a collection would. Then a test begins."""
        for name, source in sources.items():
            (self.folder / f"{name}.py").write_text(dedent(source))
        importlib.invalidate_caches()
        session.switch_to(Test(None, "import"))
        modules = [importlib.import_module(name) for name in sources]
        session.switch_to(Test("test_a", "call"))
        return modules

    def edit(self, name, old, new):
        file = self.folder / f"{name}.py"
        assert old in file.read_text()
        file.write_text(file.read_text().replace(old, new))

    def judge(self, *, restart=True):
        """Swaps the edits in unless they are refused."""
        prepared = applying.prepare({"paused": False, "restart": restart, "sent": []})
        applying.commit()
        if prepared["refused"]:
            return f"refused: {prepared['refused'][0]['reason']}"
        return "safe" if prepared["isKnownSafe"] else f"unsure: {' '.join(prepared['doubts'])}"


@pytest.fixture
def project(tmp_path, monkeypatch, options):
    options["root"] = str(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(application, "listen", lambda: None)
    monkeypatch.setattr(session, "test", session.test)
    for module, names in ((versions, "loaded listeners"), (lasting, "runs _entered _helpers _switched_on")):
        for name in names.split():
            monkeypatch.setattr(module, name, type(getattr(module, name))())
    before = set(sys.modules)
    lasting.install()
    loader.install()
    yield Project(tmp_path)
    del SourceFileLoader.get_code
    if IS_WATCHED:
        monitoring.monitoring.set_local_events(monitoring.tool(), SourceFileLoader.get_code.__code__, 0)
    for name in set(sys.modules) - before:
        if str(tmp_path) in str(getattr(sys.modules[name], "__file__", "")):
            del sys.modules[name]


RATE = "def rate(kind=1):\n    return 5\n"
BODY = ("rules", "return 5", "return 7")
DEFAULT = ("rules", "kind=1", "kind=2")
HELPER = ("rules", "def rate", "def on_new():\n    return 1\n\ndef rate")
STORE = "class Store:\n    def get(self, key=1):\n        return 5\n"
METHOD = ("rules", "    def get", "    def more(self):\n        return 1\n\n    def get")
WRAP = "import functools\ndef wrap(f):\n    return functools.wraps(f)(lambda *a: f(*a))\n"

#: The sources of `rules` and `shop`, the edit, and how the answer begins.
CASES = {
    "a body that has not run": (RATE, "import rules", BODY, "safe"),
    "a body that another module called": (
        RATE,
        "import rules\nLOW = rules.rate()",
        BODY,
        "refused: `rate` ran on import of shop.py",
    ),
    "a body that a thread of an import called": (
        RATE,
        "import rules, threading\nt = threading.Thread(target=rules.rate)\nt.start()\nt.join()",
        BODY,
        "refused",
    ),
    "a method with the name of one that ran": (f"import os\nos.environ.get('X')\n{STORE}", "", BODY, "safe"),
    "a registered body": (RATE, "import rules\nTABLE = [rules.rate]", BODY, "safe"),
    "the body of a generator that was made": (
        "def rate():\n    yield\n    return 5\nIDS = rate()",
        "",
        BODY,
        "unsure: A call of `rate`",
    ),
    "a default": (RATE, "from rules import rate", DEFAULT, "safe"),
    "a default that was handed on": (
        RATE,
        "import inspect\nfrom rules import rate as r\ninspect.signature(r)",
        DEFAULT,
        "refused: shop.py has run",
    ),
    "a default under a library's decorator": (
        f"import pytest\n@pytest.mark.filterwarnings('error')\n{RATE}",
        "",
        DEFAULT,
        "refused: The signature",
    ),
    "a default under a wrapper": (f"{WRAP}@wrap\n{RATE}", "", DEFAULT, "unsure"),
    "a default of a method": (STORE, "", ("rules", "key=1", "key=2"), "safe"),
    "a default of a class that was handed on": (
        STORE,
        "import rules\nstr(rules.Store)",
        ("rules", "key=1", "key=2"),
        "unsure",
    ),
    "a helper": (RATE, "import rules\nfrom rules import rate\nrules.__name__", HELPER, "safe"),
    "a helper in a listed module": (RATE, "import rules\nALL = dir(rules)", HELPER, "refused"),
    "a helper in a module that was asked": (
        RATE,
        "import rules\ngetattr(rules, 'on_' + 'new', 0)",
        HELPER,
        "refused",
    ),
    "a helper in a module that lists itself": (f"{RATE}ALL = list(globals())", "", HELPER, "refused"),
    "a helper behind a star": (RATE, "from rules import *", HELPER, "refused"),
    "a helper that was missed": (
        RATE,
        "try:\n    from rules import on_new\nexcept ImportError:\n    pass",
        HELPER,
        "refused",
    ),
    "a helper in a module that was handed on": (RATE, "import rules\nstr(rules)", HELPER, "unsure"),
    "a helper that hides a builtin": (
        f"{RATE}SIZE = len('')",
        "",
        ("rules", "def rate", "def len(x): pass\ndef rate"),
        "refused",
    ),
    "a hook": (RATE, "", ("rules", "def rate", "def pytest_configure(): pass\ndef rate"), "refused"),
    "a method": (STORE, "", METHOD, "safe"),
    "a method of a watched class": (
        f"class Base:\n    def __init_subclass__(cls): pass\n{STORE.replace('Store', 'Store(Base)')}",
        "",
        METHOD,
        "unsure",
    ),
    "a test in a mixin": (
        STORE,
        "",
        ("rules", "    def get", "    def test_b(self): pass\n    def get"),
        "refused",
    ),
    "an import": (RATE, "", ("rules", "def rate", "import json\ndef rate"), "safe"),
    "a circular import": (
        RATE,
        "from rules import rate\nX = 1",
        ("rules", "def rate", "from shop import X\ndef rate"),
        "refused: The new import is circular",
    ),
    "a doctest": (RATE, "", ("rules", "    return", '    ">>> 1"\n    return'), "refused: A doctest"),
}


@needs_monitoring
@pytest.mark.parametrize("case", CASES)
def test_an_edit_is_judged_by_what_has_run(project, case):
    rules, shop, edit, expected = CASES[case]
    project.load(rules=rules, shop=shop)
    project.edit(*edit)
    assert project.judge().startswith(expected)


@pytest.mark.skipif(IS_WATCHED, reason="This Python has sys.monitoring.")
def test_without_monitoring_edits_are_swapped_and_never_known_to_be_safe(project):
    (rules,) = project.load(rules=f"import os\nos.environ.get('X')\n{STORE}")
    project.edit(*BODY)
    assert project.judge().startswith("unsure")
    assert rules.Store().get() == 7


@needs_monitoring
@pytest.mark.parametrize("work", ["import", "hook", "hook's second half", "fixture", "thread of an import"])
def test_lasting_work_is_seen_after_a_test_has_run_the_function(project, work):
    hooks = "import rules\ndef pytest_a():\n    rules.rate()\ndef pytest_b():\n    yield\n    rules.rate()"
    rules, plugin = project.load(rules=RATE, plugin=hooks)
    next(wrapper := plugin.pytest_b())
    rules.rate()
    project.edit("rules", "return 5", "return 6")
    assert project.judge() == "safe"
    assert rules.rate() == 6
    if "import" in work:
        in_thread = "import threading\nt = threading.Thread(target=rules.rate)\nt.start()\nt.join()"
        (project.folder / "late.py").write_text(
            f"import rules\n{in_thread if 'thread' in work else 'rules.rate()'}"
        )
        importlib.invalidate_caches()
        importlib.import_module("late")
    elif work == "fixture":
        session.switch_to(SharedFixture("test_b"))
        lasting.begin_shared_fixture()
        rules.rate()
    else:
        plugin.pytest_a() if work == "hook" else list(wrapper)
    # What is known outlives an edit that only moves the function.
    project.edit("rules", "def rate", "\ndef rate")
    assert project.judge() == "safe"
    project.edit("rules", "return 6", "return 7")
    assert project.judge().startswith("refused: `rate` ran")


@needs_monitoring
@pytest.mark.parametrize(
    ("call", "allowance", "expected"),
    [
        ("str(1)", 0, "safe"),
        ("rules.other()", 0, "unsure: `rate` may have run"),
        ("rules.rate()", 99, "refused"),
    ],
)
def test_a_hook_that_runs_for_each_test(project, monkeypatch, call, allowance, expected):
    hook = f"import rules\ndef helper(now):\n    now and {call}\ndef pytest_a(now):\n    helper(now)"
    rules, plugin = project.load(rules=f"{RATE}def other(): pass", plugin=hook)
    monkeypatch.setattr(lasting, "_ALLOWANCE", allowance)
    monkeypatch.setattr(lasting, "unwatched", {})
    plugin.pytest_a(False)
    rules.rate()
    plugin.pytest_a(True)
    project.edit(*BODY)
    assert project.judge().startswith(expected)


@needs_monitoring
def test_a_thread_that_stays_in_the_old_code_is_a_doubt(project):
    (rules,) = project.load(rules="def serve(began, end):\n    began.set()\n    end.wait()\n    return 5")
    began, end = threading.Event(), threading.Event()
    threading.Thread(target=rules.serve, args=(began, end)).start()
    began.wait()
    project.edit(*BODY)
    answer = project.judge()
    end.set()
    assert answer.startswith("unsure: A thread is still in `serve`")


@pytest.mark.parametrize("first", ["rules", "shop"])
def test_a_new_helper_is_imported_by_another_file(project, first):
    sources = {"rules": RATE, "shop": "def total():\n    return 0"}
    project.load(**{first: sources[first], **sources})
    project.edit(*HELPER)
    project.edit(
        "shop", "def total():\n    return 0", "from rules import on_new\ndef total():\n    return on_new()"
    )
    assert project.judge().startswith("safe" if IS_WATCHED else "unsure")
    assert sys.modules["shop"].total() == 1


@pytest.mark.skipif(sys.version_info >= (3, 14), reason="Annotations are lazy.")
def test_an_annotation_that_would_break_the_import_is_refused(project):
    project.load(rules=STORE)
    project.edit("rules", "key=1)", "key=1) -> Store")
    assert project.judge() == "refused: The signature of `get` uses `Store`, which is set later."


def test_lambdas_that_change_places_do_not_get_each_others_code(project):
    low, high = "'min': lambda v: v > 0", "'max': lambda v: v < 10"
    (rules,) = project.load(rules=f"def checks():\n    return {{{low}, {high}}}")
    checks = rules.checks()
    project.edit("rules", "v < 10", "v <= 10")
    assert not project.judge().startswith("refused")
    assert checks["max"](10)
    high = high.replace("<", "<=")
    project.edit("rules", f"{low}, {high}", f"{high}, {low}")
    assert project.judge().startswith("refused: `<lambda>` is still in use")


CACHES = """
    from functools import cache, cached_property, lru_cache
    import rules

    @lru_cache
    def bounded(n): return rules.rate()
    @cache
    def unbounded(n): return rules.rate()
    @cache
    def listed(): return [rules.rate()]
    @cache
    def engine(): return []

    class Cart:
        @cached_property
        def total(self): return rules.rate()

    engine().append("tables")
"""


@needs_monitoring
def test_caches_are_cleared_but_for_an_object_that_an_import_has_set_up(project):
    _, shop = project.load(rules=RATE, shop=CACHES)
    cart = shop.Cart()

    def results():
        return shop.bounded(1), shop.unbounded(1), shop.listed(), cart.total, shop.engine()

    assert results() == (5, 5, [5], 5, ["tables"])
    project.edit(*BODY)
    assert project.judge() == "safe"
    assert results() == (7, 7, [7], 7, ["tables"])
    project.edit("rules", "7", "8")
    assert project.judge(restart=False).startswith("unsure: This test may still use an object")


def test_an_edited_library_is_named(project, monkeypatch):
    (project.folder / "site-packages").mkdir()
    monkeypatch.syspath_prepend(project.folder / "site-packages")
    (project.folder / "site-packages/installed.py").write_text(RATE)
    importlib.import_module("installed")
    file = project.folder / "site-packages/installed.py"
    written = file.stat().st_mtime
    os.utime(file, (written - 9, written - 9))
    monkeypatch.setattr(versions, "since", written - 1)
    assert project.judge() == "safe"
    project.edit("site-packages/installed", *BODY[1:])
    assert project.judge() == "refused: This file is a library's, whose edits are not followed."


def test_a_file_that_is_yet_to_be_imported_from_an_old_copy_is_refused(project):
    (project.folder / "late.py").write_text("old = 1")
    sent = [{"path": str(project.folder / "late.py"), "content": "new = 1"}]
    prepared = applying.prepare({"paused": False, "restart": False, "sent": sent})
    assert "copy is still the old one" in prepared["refused"][0]["reason"]
    assert prepared["oldCopies"] == [{"path": sent[0]["path"]}]
