import pytest

from shop import create_app


@pytest.mark.parametrize("path", ["/price?name=rum", "/stock?name=rum"])
def test_red(path):
    create_app().test_client().get(path)


@pytest.mark.parametrize("path", ["/price", "/share", "/replaced", "/first"])
def test_handled(path):
    assert create_app().test_client().get(path).status_code in (400, 404)


def test_expected():
    with pytest.raises(KeyError):
        create_app().test_client().get("/price?name=rum")


def test_not_propagated():
    assert create_app(testing=False).test_client().get("/price?name=rum").status_code == 500


@pytest.mark.parametrize("method", ["handle_user_exception", "handle_exception"])
def test_replaced_method(method):
    app = create_app()
    setattr(app, method, lambda error: app.response_class(status=418))
    assert app.test_client().get("/price?name=rum").status_code == 418
