__lazy_modules__ = ["not_installed"]

import not_installed


def test_red():
    not_installed.run()  # stop
