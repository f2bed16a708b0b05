"""Prints, as JSON, each line that `main` of the given modules runs, with the variables of all its frames.

It shares no code with Assertpoint.
"""

import importlib
import json
import sys
import threading
import types

SHOWN = (int, float, str, bytearray, list, tuple, dict, set, Exception, types.NoneType)


def variables(frame):
    pairs = frame.f_locals.items()
    shown = (pair for pair in pairs if isinstance(pair[1], SHOWN) or hasattr(pair[1], "__dataclass_fields__"))
    return {name: repr(value) for name, value in shown if name.isidentifier()}


def trace_of(module):
    steps, lines = [], {}

    def tracer(frame, event, argument):
        # A frame that stays on its line makes one step.
        if event == "line" and lines.get(frame) != frame.f_lineno:
            lines[frame], stack, each = frame.f_lineno, [], frame
            while each:
                if each.f_code.co_filename == module.__file__:
                    stack.append([each.f_code.co_name, each.f_lineno, variables(each)])
                each = each.f_back
            steps.append(stack)
        return tracer if frame.f_code.co_filename == module.__file__ else None

    threading.settrace(tracer)
    sys.settrace(tracer)
    module.main()
    sys.settrace(None)
    return steps


sys.path.insert(0, "")
print(json.dumps([trace_of(importlib.import_module(name)) for name in sys.argv[1:]]))
