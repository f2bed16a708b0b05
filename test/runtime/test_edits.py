"""An edit is either refused and changes nothing, or the swapped code behaves as a fresh import does."""

import inspect
import sys
import traceback
from collections import Counter
from types import ModuleType

import pytest
from edited_modules import CALLS, KEPT, Module

from _assertpoint.base.source import sources, versions
from _assertpoint.edits import applying
from _assertpoint.guards import compiling, loader

MODULES, EDITS = 8, 6


def imported(code, path):
    module = ModuleType("edited")
    module.__file__ = path
    sys.modules["edited"] = module
    exec(code, vars(module))
    return module, eval(KEPT, vars(module))


def behaviour(module, kept):
    def observe(call, x):
        try:
            value = eval(call, {**vars(module), "x": x, "kept": kept})
            return repr(list(value) if inspect.isgenerator(value) else value)
        except Exception as error:
            frames = traceback.walk_tb(error.__traceback__)
            lines = [line for frame, line in frames if frame.f_code.co_filename == module.__file__]
            return type(error), str(error), lines

    return {(call, x): observe(call, x) for call in CALLS for x in range(3)}


def load_plain(path, source):
    versions.note_import(
        path, versions.Version(source), lambda text: compiling.compile_plain(text, path, None)
    )
    return compiling.compile_plain(source, path, None)


@pytest.mark.parametrize("is_guarded", [False, True], ids=["application code", "test code"])
def test_swapped_code_behaves_as_a_fresh_import(tmp_path, monkeypatch, is_guarded):
    monkeypatch.setattr(sources, "is_in_project", lambda path: True)
    monkeypatch.setitem(sys.modules, "edited", None)
    tally = Counter()
    for seed in range(is_guarded * MODULES, (1 + is_guarded) * MODULES):
        monkeypatch.setattr(versions, "loaded", {})
        generated, file = Module(seed), tmp_path / f"module_{seed}.py"
        path = str(file)
        file.write_text(generated.source)
        running = imported(
            loader.guarded_code(path) if is_guarded else load_plain(path, file.read_bytes()), path
        )
        expected = behaviour(*running)
        for _ in range(EDITS):
            generated.edit()
            file.write_text(generated.source)
            sys.modules["edited"] = running[0]
            prepared = applying.prepare({"paused": False, "restart": False, "sent": []})
            applying.commit()
            tally.update(refused=len(prepared["refused"]), swapped=len(prepared["changed"]))
            if not prepared["refused"]:
                generated.accept()
                fresh = f"{path}.fresh"
                expected = behaviour(*imported(compile(generated.source, fresh, "exec"), fresh))
            assert behaviour(*running) == expected, f"seed {seed}\n{prepared}\n{generated.source}"
    # Refusing everything would be sound too.
    assert tally["swapped"] > tally["refused"] > 0
