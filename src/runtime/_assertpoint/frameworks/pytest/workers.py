"""The pytest plugin for pytest-xdist. Each worker runs the runtime and reports for itself."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import pytest

from _assertpoint import protocol
from _assertpoint.background import children
from _assertpoint.base import settings
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.messaging.encoding import encode
from _assertpoint.frameworks.pytest.items import Current, id_in_report
from _assertpoint.frameworks.pytest.reports import describe_report, output_of
from _assertpoint.frameworks.pytest.selection import Selection
from _assertpoint.frameworks.shared import measuring

_WORKER_BOOTSTRAP = f"""
import json
inheritance = json.loads(channel.receive())
{children.BOOTSTRAP}
"""
# A worker on a host that cannot take the runtime gets a plugin of its own to apply the selection.
_REMOTE_SELECTION = """
import _pytest.config, re
wanted, unwanted = map(set, channel.receive())

def is_in(ids, item):
    ends = (match.start() for match in re.finditer(r"^|/|::|\\[|@|$", item.nodeid))
    return any(item.nodeid[:end] in ids for end in ends)

class Plugin:
    def pytest_collection_modifyitems(self, items):
        taken = (item for item in items if not wanted or is_in(wanted, item))
        items[:] = [item for item in taken if not is_in(unwanted, item)]

def get_config(*args, original=_pytest.config.get_config, **kwargs):
    _pytest.config.get_config = original
    config = original(*args, **kwargs)
    config.pluginmanager.register(Plugin())
    return config

_pytest.config.get_config = get_config
"""


class Workers:
    def __init__(self) -> None:
        self._remote_reports: dict[str, list[protocol.Report]] = {}
        #: The ids of the workers that have the runtime.
        self._equipped: set[str] = set()

    def pytest_sessionfinish(self) -> None:
        if not channel.is_root:
            measuring.finish()
            # The controller closes the tunnel to a remote worker as soon as the worker's session has
            # finished.
            channel.finish()

    @pytest.hookimpl(optionalhook=True)
    def pytest_xdist_setupnodes(self, config: pytest.Config, specs: Any) -> None:
        if all(spec.popen for spec in specs):
            return
        from _assertpoint.frameworks.pytest import hosts

        manager = config.pluginmanager.getplugin("dsession").nodemanager
        hosts.give_servers_a_child(manager.group)
        # xdist refuses a path that it has not copied to the host. The host gets our selection without the
        # paths.
        given = config.invocation_params
        named = (Path(each).resolve() for each in given.args[: Current.named_paths])
        if not all(any(each.is_relative_to(root) for root in manager.roots) for each in named):
            object.__setattr__(given, "args", given.args[Current.named_paths :])

    @pytest.hookimpl(optionalhook=True)
    def pytest_xdist_newgateway(self, gateway: Any) -> None:
        if _is_local(gateway):
            connection = gateway.remote_exec(_WORKER_BOOTSTRAP)
            connection.send(encode(children.inheritance("_assertpoint.main.xdist_worker", gateway.id)))
            connection.waitclose()
            self._equipped.add(gateway.id)

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        """By now xdist has copied pytest and the project to that host."""
        gateway = node.gateway
        if _is_local(gateway):
            return
        from _assertpoint.frameworks.pytest import hosts

        obstacle = hosts.equip(gateway, node.nodemanager.roots)
        if obstacle is None:
            self._equipped.add(gateway.id)
            return
        message = f"The worker {gateway.id} gives no pauses and no background exceptions. {obstacle}"
        channel.send({"type": "notice", "message": message})
        if settings.options["tests"] or settings.options["exclude"]:
            connection = gateway.remote_exec(_REMOTE_SELECTION)
            selections = (Selection(settings.options[name], Current.config) for name in ("tests", "exclude"))
            connection.send([selection.node_ids() for selection in selections])
            connection.waitclose()

    def take_report(self, report: Any) -> None:
        gateway = getattr(getattr(report, "node", None), "gateway", None)
        has_crashed = report.when == "???"
        if gateway is None or (gateway.id in self._equipped and not has_crashed):
            return
        identity = id_in_report(report)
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
