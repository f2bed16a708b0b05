import pytest
import requests

URL = "mock://shop/items"


def test_green(requests_mock):
    requests_mock.get(URL, json=[1])
    assert requests.get(URL).json() == [1]


def test_red(requests_mock):
    requests_mock.get(URL, status_code=404)
    requests.get(URL).raise_for_status()  # pause


def test_skipped(requests_mock):
    pytest.skip("not today")
