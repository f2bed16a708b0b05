from flask import Blueprint, Flask, abort, request
from flask.views import MethodView

PRICES = {"tea": 3}


class NotFoundOnError:
    def __enter__(self):
        pass

    def __exit__(self, kind, error, traceback):
        if error:
            abort(404)


class Stock(MethodView):
    def get(self):
        return str({}[request.args["name"]])  # stop


def create_app(testing=True):
    app = Flask(__name__)
    app.testing = testing
    app.add_url_rule("/stock", view_func=Stock.as_view("stock"))
    app.register_error_handler(ZeroDivisionError, lambda error: ("", 400))

    @app.get("/price")
    def price():
        return str(PRICES[request.args["name"]])  # stop

    @app.get("/share")
    def share():
        return str(1 / 0)

    @app.get("/replaced")
    def replaced():
        with NotFoundOnError():
            return PRICES["rum"]

    lenient = Blueprint("lenient", __name__)
    lenient.register_error_handler(IndexError, lambda error: ("", 404))
    lenient.add_url_rule("/first", "first", lambda: [][0])
    app.register_blueprint(lenient)
    return app
