import django
import pytest
from django.conf import settings
from django.test import Client, override_settings

REST = {"UNAUTHENTICATED_USER": None, "DEFAULT_AUTHENTICATION_CLASSES": []}
settings.configure(
    ROOT_URLCONF="shop",
    ALLOWED_HOSTS=["*"],
    SECRET_KEY="test",
    MIDDLEWARE=["django.middleware.common.CommonMiddleware"],
    REST_FRAMEWORK=REST,
)
django.setup()


@pytest.mark.parametrize("view", ["price", "stock", "api"])
def test_red(view):
    Client().get(f"/{view}/rum")


@pytest.mark.parametrize("view", ["price", "api"])
def test_answered(view):
    assert Client().get(f"/{view}/gone").status_code == 404


def test_expected():
    with pytest.raises(KeyError):
        Client().get("/price/rum")


def test_not_raised():
    assert Client(raise_request_exception=False).get("/price/rum").status_code == 500


@override_settings(MIDDLEWARE=["shop.Lenient"])
def test_middleware():
    assert Client().get("/price/rum").status_code == 418


@override_settings(REST_FRAMEWORK={**REST, "EXCEPTION_HANDLER": "shop.lenient_handler"})
def test_own_handler():
    assert Client().get("/api/rum").status_code == 418
