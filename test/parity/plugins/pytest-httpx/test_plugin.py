import httpx
import pytest

URL = "mock://shop/items"


def test_green(httpx_mock):
    httpx_mock.add_response(url=URL, json=[1])
    assert httpx.get(URL).json() == [1]


def test_red(httpx_mock):
    httpx_mock.add_response(url=URL, status_code=404)
    httpx.get(URL).raise_for_status()  # pause


def test_skipped(httpx_mock):
    pytest.skip("not today")
