"""A test that sees its executor break has lost nothing, whichever of the workers it was."""

import ctypes
import faulthandler
import multiprocessing
import os
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

CONTEXT = multiprocessing.get_context("fork")
VICTIM, ALL_BUSY = CONTEXT.RawValue("i"), CONTEXT.Barrier(3)


def task():
    ALL_BUSY.wait()
    if os.getpid() == VICTIM.value:
        faulthandler.disable()
        ctypes.string_at(0)


def test_green():
    with ProcessPoolExecutor(2, CONTEXT) as executor:
        futures = [executor.submit(task) for _ in range(2)]
        VICTIM.value = list(executor._processes)[-1]
        ALL_BUSY.wait()
        errors = [each.exception() for each in futures]
        assert any(isinstance(error, BrokenExecutor) for error in errors)
