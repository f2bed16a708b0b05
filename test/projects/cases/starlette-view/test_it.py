import pytest
from starlette.testclient import TestClient

from shop import app, plain


@pytest.mark.parametrize("path", ["/price/rum", "/stock/rum"])
def test_red(path):
    TestClient(app).get(path)


def test_red_with_lifespan():
    with TestClient(plain) as client:
        client.get("/first")


@pytest.mark.parametrize("path", ["/price/gone", "/stock/gone"])
def test_handled(path):
    assert TestClient(app).get(path).status_code in (400, 404)


@pytest.mark.parametrize("path", ["/price/rum", "/stock/rum"])
def test_expected(path):
    with pytest.raises(KeyError):
        TestClient(app).get(path)


def test_not_raised():
    assert TestClient(app, raise_server_exceptions=False).get("/stock/rum").status_code == 500
