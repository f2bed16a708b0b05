"""Measures a run with the project's own coverage.py and its configuration."""

from __future__ import annotations

import os
import sys
from typing import Any

from _assertpoint.base import sources
from _assertpoint.base.channel import channel

_measurements: list[Any] = []


def start() -> None:
    try:
        import coverage
    except ImportError:
        remedy = f'Install it with "{sys.executable} -m pip install coverage".'
        channel.send({"type": "problem", "message": f"Measuring coverage needs coverage.py. {remedy}"})
        return
    try:
        # The data stays in memory, so that nothing is written into the project.
        measurement = coverage.Coverage(data_file=None, branch=True)
        # Each process reports for itself, and none may start another measurement that writes files.
        measurement.config.parallel = False
        measurement.config.concurrency = [
            each for each in measurement.config.concurrency if each != "multiprocessing"
        ]
        measurement.config.disable_warnings = ["no-data-collected", "module-not-imported", "already-imported"]
        measurement.start()
    except coverage.CoverageException as error:
        channel.send(
            {"type": "problem", "message": f"coverage.py cannot start: {error}. Correct its configuration."}
        )
        return
    _measurements.append(measurement)


def finish() -> None:
    if not _measurements:
        return
    import coverage

    measurement = _measurements.pop()
    measurement.stop()
    for path in sorted(measurement.get_data().measured_files()):
        if not sources.is_user(path) or not os.path.exists(path):
            continue
        try:
            analysis = measurement._analyze(path)
        except coverage.CoverageException:
            # Such as a file that does not parse, which its own tests will have reported.
            continue
        taken, missed = analysis.executed_branch_arcs(), analysis.missing_branch_arcs()
        branches = [
            {"line": line, "to": target, "taken": is_taken}
            for arcs, is_taken in ((taken, True), (missed, False))
            for line, targets in arcs.items()
            for target in targets
        ]
        executed = sorted(analysis.statements - analysis.missing)
        file = {"path": path, "executed": executed, "missing": sorted(analysis.missing), "branches": branches}
        channel.send({"type": "covered", "file": file})
