import os

import pytest


def test_green(mocker):
    mocker.patch("os.getcwd", return_value="/nowhere")
    assert os.getcwd() == "/nowhere"


def test_red(mocker):
    send = mocker.Mock()
    send(1)
    send.assert_called_once_with(2)  # pause


def test_skipped(mocker):
    pytest.skip("not today")
