"""A pytest plugin that prints the peak memory of the test process."""

import os
import resource


def pytest_unconfigure():
    if os.path.exists("/proc/self/status"):
        # `ru_maxrss` would include what the parent held when it forked.
        with open("/proc/self/status") as status:
            peak = next(line.split()[1] for line in status if line.startswith("VmHWM"))
    else:
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(f"peak memory {peak}")
