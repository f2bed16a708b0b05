"""A frame that an exception has left is on the line that it is on in a plain run."""

import contextlib
import inspect

import pytest


def in_if(fails=True):
    if fails:
        value = 1
        raise KeyError(value)


def in_loops():
    for number in range(3):
        while number:
            number -= 1
            {}[number]


def in_header():
    for _ in None:
        pass


def in_with():
    with contextlib.nullcontext():
        value = 1
        {}[value]


def in_finally_in_with():
    with contextlib.nullcontext():
        try:
            {}[1]
        finally:
            value = 1
            value += 1


def past_handlers():
    try:
        {}[1]
    except OSError:
        pass
    except ValueError:
        pass


def raised_again():
    if True:
        try:
            {}[1]
        except KeyError:
            value = 1
            raise


def line_at_the_end(function):
    try:
        function()
    except (KeyError, TypeError) as error:
        frame = error.__traceback__.tb_next.tb_frame
    return frame.f_lineno - function.first_line


@pytest.mark.parametrize(
    "name",
    ["in_if", "in_loops", "in_header", "in_with", "in_finally_in_with", "past_handlers", "raised_again"],
)
def test_line(name):
    guarded, names = globals()[name], {"contextlib": contextlib}
    lines, guarded.first_line = inspect.getsourcelines(guarded)
    exec("".join(lines), names)
    names[name].first_line = 1
    assert line_at_the_end(guarded) == line_at_the_end(names[name])


def test_a_full_stack_gives_one_error():
    def descend(depth):
        if depth >= 0:
            return descend(depth + 1)

    with pytest.raises(RecursionError) as caught:
        descend(0)
    assert caught.value.__context__ is None
