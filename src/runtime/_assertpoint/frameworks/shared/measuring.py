"""Measures a run with the project's own coverage.py and its configuration."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from _assertpoint.base import sources
from _assertpoint.base.channel import Message, channel
from _assertpoint.base.session import session
from _assertpoint.frameworks.shared.choice import install_hint

#: The measurement, and whether the project wants a file in its reports.
_running: list[tuple[Any, Callable[[str], bool]]] = []


def start() -> None:
    try:
        import coverage
    except ImportError:
        remedy = f"{install_hint('coverage')}."
        channel.send({"type": "problem", "message": f"Measuring coverage needs coverage.py. {remedy}"})
        return
    os.makedirs(session.options["coverageFolder"], 0o700, exist_ok=True)
    try:
        # The data stays in memory, so that nothing is written into the project.
        measurement = coverage.Coverage(data_file=None, branch=True)
        config = measurement.config
        # With `patch = subprocess`, children get this configuration, and each writes a file.
        config.data_file = os.path.join(session.options["coverageFolder"], "coverage")
        config.parallel = True
        # Its children would read the project's configuration instead.
        config.concurrency = [each for each in config.concurrency if each != "multiprocessing"]
        config.relative_files = False
        config.disable_warnings = ["no-data-collected", "module-not-imported", "already-imported"]
        is_reported = _report_filter(config)
        measurement.start()
    except coverage.CoverageException as error:
        channel.send(
            {"type": "problem", "message": f"coverage.py cannot start: {error}. Correct its configuration."}
        )
        return
    _running.append((measurement, is_reported))


def _report_filter(config: Any) -> Callable[[str], bool]:
    """`[report] include` and `omit` start at the current folder, which a test may change."""
    from coverage import files

    # It got its name in coverage.py 7.
    matcher = getattr(files, "GlobMatcher", None) or vars(files)["FnmatchMatcher"]
    included, omitted = (
        matcher(files.prep_patterns(patterns)) if patterns else None
        for patterns in (config.report_include, config.report_omit)
    )
    return lambda path: (not included or included.match(path)) and not (omitted and omitted.match(path))


def finish() -> None:
    if not _running:
        return
    import shutil

    import coverage

    measurement, is_reported = _running.pop()
    measurement.stop()
    data = measurement.get_data()
    folder = session.options["coverageFolder"]
    is_first_here = channel.is_root or "host" in session.options
    for name in os.listdir(folder) if is_first_here else ():
        # A child that is still running may be writing it.
        with suppress(coverage.CoverageException):
            of_child = coverage.CoverageData(os.path.join(folder, name))
            of_child.read()
            data.update(of_child)
    if is_first_here:
        shutil.rmtree(folder, ignore_errors=True)
    for path in sorted(data.measured_files()):
        if sources.is_user(path) and is_reported(path) and os.path.exists(path):
            # Such as a file that does not parse, which its own tests will have reported.
            with suppress(coverage.CoverageException):
                channel.send({"type": "covered", "file": _describe(path, measurement._analyze(path))})


def _describe(path: str, analysis: Any) -> Message:
    taken, missed = analysis.executed_branch_arcs(), analysis.missing_branch_arcs()
    branches = [
        {"line": line, "to": target, "taken": is_taken}
        for arcs, is_taken in ((taken, True), (missed, False))
        for line, targets in arcs.items()
        for target in targets
    ]
    executed = sorted(analysis.statements - analysis.missing)
    return {"path": path, "executed": executed, "missing": sorted(analysis.missing), "branches": branches}
