import subprocess
import sys
from pathlib import Path

import pytest

import _assertpoint


@pytest.mark.skipif(sys.platform == "emscripten", reason="Pyodide cannot start a process.")
def test_a_worker_starts_without_the_code_for_failures():
    script = "import sys, _assertpoint.main.worker; print(*sys.modules)"
    folder = Path(_assertpoint.__file__).parent.parent
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=folder, text=True).split()
    assert "_assertpoint.background.threads" in loaded
    assert not {"_assertpoint.fate.stack", "_assertpoint.libraries.known", "ast", "typing"} & set(loaded)
