"""Runs a batch file on Windows, so that killing this process also ends every process that the file starts."""

import os
import subprocess
import sys
from contextlib import suppress

sys.path.insert(0, os.path.dirname(__file__))

from _assertpoint.base import windows

with suppress(ImportError, OSError):
    windows.enter_job()
code = subprocess.call(f'"{sys.argv[1]}"', shell=True)
windows.release_job()
sys.exit(code)
