import sys
from pathlib import Path

import pytest

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).parents[2] / "src" / "runtime"))


@pytest.fixture(autouse=True)
def options(tmp_path, monkeypatch):
    from _assertpoint.base import settings

    folder = tmp_path / "cache"
    folder.mkdir()
    values = {"debug": True, "framework": "unittest", "cacheFolder": str(folder), "runtimeStamp": "1"}
    values |= {"root": "", "temporaryFolder": str(folder)}
    monkeypatch.setattr(settings, "options", values)
    return values


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item, call):
    """Pyodide has no threads and no processes."""
    report = (yield).get_result()
    lacking = ("can't start new thread", "does not support processes")
    if (
        sys.platform == "emscripten"
        and call.excinfo
        and any(each in str(call.excinfo.value) for each in lacking)
    ):
        report.outcome, report.longrepr = "skipped", (str(item.path), 0, f"Pyodide: {call.excinfo.value}")
