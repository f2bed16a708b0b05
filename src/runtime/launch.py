"""Starts the runtime. Every Python, however old, must be able to parse this file."""

import os
import sys

# The launcher recognises this code and reads the version from stderr.
TOO_OLD = 86

if __name__ == "__main__":
    if sys.version_info < (3, 10):  # noqa: UP036
        sys.stderr.write(sys.version.split()[0])
        sys.exit(TOO_OLD)

    folder = os.path.dirname(os.path.abspath(__file__))
    script_folder_on_path = not getattr(sys.flags, "safe_path", False)
    if not script_folder_on_path:
        sys.path.insert(0, folder)
    # Compiling the runtime anew would slow down every run and every worker. It lies outside the project.
    dont_write_bytecode, sys.dont_write_bytecode = sys.dont_write_bytecode, False
    from _assertpoint.main.root import main

    sys.dont_write_bytecode = dont_write_bytecode
    del sys.path[0]
    if script_folder_on_path:
        # As `python -m pytest` would have it.
        sys.path.insert(0, os.getcwd())
    sys.exit(main())
