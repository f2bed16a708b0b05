"""Runs `manage.py test`, with the project's own test runner."""

from __future__ import annotations

import os
import runpy
import sys
from functools import partial
from typing import Any

from _assertpoint.base import settings
from _assertpoint.base.messaging.channel import channel
from _assertpoint.base.patching.hooks import inside
from _assertpoint.base.patching.wrapping import Original, after_import, around
from _assertpoint.frameworks.shared.entry import Run, new_main
from _assertpoint.frameworks.unittest import identity as unittest_identity
from _assertpoint.frameworks.unittest.imports import explain
from _assertpoint.frameworks.unittest.listening import RunListener, at_next_call
from _assertpoint.frameworks.unittest.loading import Collection
from _assertpoint.frameworks.unittest.runner import EXAMPLE_ID, USAGE_ERROR, UsageError, refuse


def identify(case: Any) -> unittest_identity.Identity:
    identity = unittest_identity.identify(case)
    tags = {str(tag) for owner in (case, identity.function) for tag in _tags_of(owner)}
    return identity._replace(tags=sorted(tags) or None)


def _tags_of(owner: object) -> set[Any]:
    """A class may use an attribute named `tags` for something else."""
    tags = getattr(owner, "tags", None)
    return tags if isinstance(tags, set) else set()


class _TestCommand:
    def __init__(self, folder: str) -> None:
        self.collection = Collection(settings.options["tests"], identify)
        self.has_suite = self._has_begun = False
        self.listener = RunListener(identify)
        self._folder = folder

    def install(self, module: Any) -> None:
        inside(module.Command.handle, lambda options: self._handle(module, options))

    def _handle(self, module: Any, options: dict[str, Any]) -> None:
        if self._has_begun:
            return
        self._has_begun = True
        try:
            kind = module.get_runner(module.settings, options["testrunner"])
        except Exception:
            # Django is about to get the same error, and will report it.
            return
        base = next((base for base in kind.__mro__ if base.__module__ == "django.test.runner"), None)
        if not hasattr(base, "load_with_patterns"):
            sys.exit(
                refuse(
                    f"The test runner {kind.__module__}.{kind.__name__} is not a DiscoverRunner of Django "
                    '4.2 or newer. Name one with --testrunner in "args", or choose another "framework".'
                )
            )
        at_next_call(base, "build_suite", self._build_selected)
        at_next_call(kind, "build_suite", self._suite_is_built)
        # Nobody could answer a prompt.
        options.update(interactive=False, pdb=False)
        if settings.options["failFast"]:
            options["failfast"] = True

    def _build_selected(
        self, original: Original, runner: Any, test_labels: Any = None, *args: Any, **kwargs: Any
    ) -> Any:
        """Django still filters by tag, and puts the tests in the order that their databases need."""
        labels = list(test_labels or [self._folder])

        def load_all(load: Original, label: str, arguments: dict[str, Any]) -> Any:
            def discover() -> Any:
                return runner.test_suite(load(each, arguments) for each in labels)

            with runner.load_with_patterns():
                return self.collection.gather(runner.test_loader, discover, [runner.pattern or "test*.py"])

        if runner.parallel > 1 and not settings.options["discover"]:
            message = "Assertpoint runs Django's tests in one process, whatever --parallel says."
            channel.send({"type": "notice", "message": message})
        runner.parallel = 0
        around(runner, "load_tests_for_label", load_all)
        return original(runner, labels[:1], *args, **kwargs)

    def _suite_is_built(self, original: Original, runner: Any, *args: Any, **kwargs: Any) -> Any:
        suite = original(runner, *args, **kwargs)
        self.collection.finish(suite, EXAMPLE_ID)
        self.has_suite = True
        if settings.options["discover"]:
            # Exit before any database is created.
            runner.teardown_test_environment()
            raise SystemExit(0)
        self.listener.watch_next_run()
        return suite


def run() -> Run:
    script = os.environ.get("MANAGE_PY_PATH") or settings.options["hints"].get("managePy")
    args = settings.options["args"]
    if script and not os.path.isfile(script):
        return refuse(f"{script} does not exist. Correct the environment variable MANAGE_PY_PATH.")
    if not (script or os.environ.get("DJANGO_SETTINGS_MODULE") or any("--settings" in arg for arg in args)):
        return refuse(
            f'There is no manage.py in {os.getcwd()}. Set "cwd" to its folder, or set MANAGE_PY_PATH or '
            'DJANGO_SETTINGS_MODULE in "env".'
        )
    folder = os.path.dirname(os.path.abspath(script)) if script else os.getcwd()
    command = _TestCommand(folder)
    after_import("django.core.management.commands.test", command.install)
    sys.argv = [script or "django", "test", *args]
    new_main(*([script] if script else ["-m", "django"]))
    code: object = 0
    try:
        if script:
            sys.path[: not getattr(sys.flags, "safe_path", False)] = [folder]
            yield partial(runpy.run_path, os.path.abspath(script), run_name="__main__")
        else:
            yield partial(runpy.run_module, "django", run_name="__main__", alter_sys=True)
    except SystemExit as leaving:
        code = leaving.code
    except UsageError as error:
        return refuse(error)
    except Exception as error:
        return refuse(f"Django could not run the tests. Fix this error and run again:\n{explain(error)}")
    # Django has printed why, as for a failed system check.
    has_refused = not command.has_suite or (code and not command.listener.has_run)
    return USAGE_ERROR if has_refused else command.collection.exit_code(code)
