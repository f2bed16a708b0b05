"""Makes a Python that a test started with `subprocess` report an uncaught exception.

It runs in any Python, however old, and first removes every trace of how it was loaded.
"""

import os
import sys

folder = os.path.dirname(__file__)
sys.path[:] = [entry for entry in sys.path if os.path.normcase(entry) != os.path.normcase(folder)]
invitation = os.environ.pop("ASSERTPOINT_CHILD", "")
own_path = os.environ.pop("PYTHONPATH", "")[len(folder) :]
if own_path:
    os.environ["PYTHONPATH"] = own_path[1:]

# Python 2 clears a module's globals when nothing refers to the module.
this_module = sys.modules.pop("sitecustomize")
try:
    # Load the user's own `sitecustomize`. If there is none, `site` expects this ImportError.
    __import__("sitecustomize")
finally:
    if invitation and sys.version_info >= (3, 10):
        previous_hook = sys.excepthook

        def report(kind, exception, traceback):  # type: ignore[no-untyped-def]
            previous_hook(kind, exception, traceback)
            try:
                sys.path.insert(0, os.path.dirname(folder))
                from _assertpoint.background.subprocesses import report_uncaught

                report_uncaught(invitation, exception)
            except Exception:
                # If reporting fails, the child's output must not change.
                pass

        sys.excepthook = report
