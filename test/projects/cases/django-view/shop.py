from django.http import Http404, HttpResponse
from django.urls import path
from django.utils.deprecation import MiddlewareMixin
from django.views import View
from rest_framework.exceptions import NotFound
from rest_framework.response import Response
from rest_framework.views import APIView

PRICES = {"tea": 3}


def price(request, name):
    if name == "gone":
        raise Http404
    return HttpResponse(PRICES[name])  # stop


class Stock(View):
    def get(self, request, name):
        return HttpResponse({}[name])  # stop


class Api(APIView):
    def get(self, request, name):
        if name == "gone":
            raise NotFound
        return Response(PRICES[name])  # stop


class Lenient(MiddlewareMixin):
    def process_exception(self, request, exception):
        return HttpResponse(status=418)


def lenient_handler(exception, context):
    return Response(status=418)


urlpatterns = [
    path("price/<name>", price),
    path("stock/<name>", Stock.as_view()),
    path("api/<name>", Api.as_view()),
]
