"""Measures a run with the project's own coverage.py and its configuration."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from _assertpoint import protocol
from _assertpoint.base import settings
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.source import sources
from _assertpoint.frameworks.shared import moved_coverage
from _assertpoint.frameworks.shared.choice import install_hint

#: The measurement, whether the project wants a file in its reports, and the folder for the data of children.
_running: list[tuple[Any, Callable[[str], bool], str | None]] = []
_CHILDREN_UNMEASURED = (
    "Coverage leaves out child processes, because there is no writable folder for their data. "
    "Name one in the variable ASSERTPOINT_CACHE_DIR."
)


def start() -> None:
    try:
        import coverage
    except ImportError:
        remedy = f"{install_hint('coverage')}."
        channel.send({"type": "problem", "message": f"Measuring coverage needs coverage.py. {remedy}"})
        return
    folder = _make_folder()
    try:
        # The data stays in memory, so that nothing is written into the project.
        measurement = coverage.Coverage(data_file=None, branch=True)
        config = measurement.config
        if folder:
            # With `patch = subprocess`, children get this configuration, and each writes a file.
            config.data_file = os.path.join(folder, "coverage")
        elif getattr(config, "patch", None):
            config.patch = []
            channel.send({"type": "notice", "message": _CHILDREN_UNMEASURED})
        config.parallel = True
        # With this option, children would read the project's configuration and not ours.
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
    _running.append((measurement, is_reported, folder))


def _make_folder() -> str | None:
    """A container may have no temporary folder, or a read-only one."""
    for folder in settings.options["coverageFolders"]:
        with suppress(OSError):
            os.mkdir(folder, 0o700)
        # Another process of the run may have made it.
        if os.path.isdir(folder):
            return folder
    return None


def _report_filter(config: Any) -> Callable[[str], bool]:
    """Resolves `[report] include` and `omit` now, since a test may change the current folder."""
    from coverage import files

    # `FnmatchMatcher` was renamed in coverage.py 7.
    matcher = getattr(files, "GlobMatcher", None) or vars(files)["FnmatchMatcher"]
    included, omitted = (
        matcher(files.prep_patterns(patterns)) if patterns else None
        for patterns in (config.report_include, config.report_omit)
    )
    return lambda path: (not included or included.match(path)) and not (omitted and omitted.match(path))


def finish() -> None:
    if not _running:
        return
    import coverage

    measurement, is_reported, folder = _running.pop()
    measurement.stop()
    data = measurement.get_data()
    moved_coverage.follow_saved_files(data)
    is_first_here = channel.is_root or "host" in settings.options
    if folder and is_first_here:
        _take_data_of_children(data, folder)
    for path in sorted(data.measured_files()):
        if sources.is_user(path) and is_reported(path) and os.path.exists(path):
            # For example, a file may not parse. Its own tests will have reported that.
            with suppress(coverage.CoverageException):
                channel.send({"type": "covered", "file": _describe(path, measurement._analyze(path))})


def _take_data_of_children(data: Any, folder: str) -> None:
    import shutil

    import coverage

    # A test may have emptied the temporary folder.
    for name in os.listdir(folder) if os.path.isdir(folder) else ():
        # A child that is still running may be writing this file.
        with suppress(coverage.CoverageException):
            of_child = coverage.CoverageData(os.path.join(folder, name))
            of_child.read()
            data.update(of_child)
    shutil.rmtree(folder, ignore_errors=True)


def _describe(path: str, analysis: Any) -> protocol.FileCoverage:
    taken, missed = analysis.executed_branch_arcs(), analysis.missing_branch_arcs()
    branches: list[protocol.Branch] = [
        {"line": line, "to": target, "taken": is_taken}
        for arcs, is_taken in ((taken, True), (missed, False))
        for line, targets in arcs.items()
        for target in targets
    ]
    executed = sorted(analysis.statements - analysis.missing)
    return {"path": path, "executed": executed, "missing": sorted(analysis.missing), "branches": branches}
