import contextlib

import traced


def look_up(name):
    with contextlib.nullcontext():
        return traced.price_or_none(name)
