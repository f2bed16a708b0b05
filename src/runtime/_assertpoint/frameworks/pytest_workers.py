"""The pytest plugin for pytest-xdist. A local worker runs the runtime and reports for itself."""

from __future__ import annotations

from collections.abc import Generator
from typing import Any

import pytest

from _assertpoint import children
from _assertpoint.channel import Message, channel, encode
from _assertpoint.frameworks.choice import install_hint
from _assertpoint.frameworks.pytest_items import describe_report, output_of
from _assertpoint.session import session

_WORKER_BOOTSTRAP = f"""
import json
inheritance = json.loads(channel.receive())
{children.BOOTSTRAP}
from _assertpoint.frameworks.pytest_workers import become_worker
become_worker(inheritance["name"])
"""


def become_worker(name: str) -> None:
    from _assertpoint.frameworks import pytest_runner

    channel.process_name = name
    session.options = {**channel.request({"type": "join"}), "framework": "pytest"}
    channel.request({"type": "ready"})
    pytest_runner.install()


class Workers:
    def __init__(self) -> None:
        self._remote_reports: dict[str, list[Message]] = {}

    @pytest.hookimpl(hookwrapper=True)
    def pytest_cmdline_main(self, config: pytest.Config) -> Generator[None, Any, None]:
        if channel.is_root:
            _choose_worker_count(config)
        yield

    @pytest.hookimpl(optionalhook=True)
    def pytest_xdist_newgateway(self, gateway: Any) -> None:
        if _is_local(gateway):
            connection = gateway.remote_exec(_WORKER_BOOTSTRAP)
            connection.send(encode({**children.inheritance(), "name": gateway.id}))
            connection.waitclose()

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        """A remote worker has no runtime to apply the selection, so it gets it as arguments."""
        if not _is_local(node.gateway) and session.options["tests"]:
            parameters = node.config.invocation_params
            arguments = dict.fromkeys(session.options["tests"])
            if not arguments.keys() <= set(parameters.args):
                object.__setattr__(parameters, "args", (*parameters.args, *arguments))

    def pytest_runtest_logreport(self, report: Any) -> None:
        gateway = getattr(getattr(report, "node", None), "gateway", None)
        has_crashed = report.when == "???"
        if gateway is None or (_is_local(gateway) and not has_crashed):
            return
        identity = report.nodeid
        if getattr(report.node.config.option, "dist", None) == "loadgroup" and identity.rfind(
            "@"
        ) > identity.rfind("]"):
            identity = identity.rpartition("@")[0]
        reports = self._remote_reports.setdefault(identity, [])
        reports.append(describe_report(report))
        if has_crashed and _is_local(gateway):
            channel.send({"type": "crashed", "testId": identity, "code": gateway._io.popen.wait()})
        elif has_crashed or report.when == "teardown":
            channel.send(
                {"type": "finished", "testId": identity, "reports": reports, "output": output_of(report)}
            )
        else:
            return
        del self._remote_reports[identity]


def _is_local(gateway: Any) -> bool:
    return bool(gateway.spec.popen and not gateway.spec.via)


def _choose_worker_count(config: pytest.Config) -> None:
    wanted, tests = session.options["workers"], session.options["tests"]
    if not hasattr(config.option, "numprocesses"):
        if wanted:
            message = (
                f'"workers" needs pytest-xdist, so the tests run one by one. {install_hint("pytest-xdist")}.'
            )
            channel.send({"type": "notice", "message": message})
        return
    count = wanted or config.option.numprocesses
    if count and tests and all("::" in test for test in tests):
        most = len(tests) if len(tests) > 1 else 0
        config.option.maxprocesses = min(most, config.option.maxprocesses or most)
        count = count if most else 0
    config.option.numprocesses = count
