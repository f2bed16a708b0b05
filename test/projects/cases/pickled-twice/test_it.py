import io

import cloudpickle
import pytest


def test_a_copy_of_a_copy_runs_and_raises():
    def first_line(text):
        with io.StringIO(text) as stream:
            for line in stream:
                return 1 / len(line.strip())

    for _ in range(3):
        first_line = cloudpickle.loads(cloudpickle.dumps(first_line))
        assert first_line("ab") == 0.5
        with pytest.raises(ZeroDivisionError):
            first_line("\n")


def test_a_copy_has_the_same_pickle():
    def outer(job):
        def inner():
            return job.failed

        with job:
            return inner(), "note"

    copy = cloudpickle.loads(cloudpickle.dumps(outer))
    assert cloudpickle.dumps(copy) == cloudpickle.dumps(outer)
