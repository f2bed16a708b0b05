from fastapi import FastAPI, HTTPException, Response
from starlette.applications import Starlette
from starlette.routing import Route

PRICES = {"tea": 3}
app = FastAPI()
app.add_exception_handler(ZeroDivisionError, lambda request, error: Response(status_code=400))


@app.get("/price/{name}")
async def price(name: str):
    if name == "gone":
        raise HTTPException(404)
    return PRICES[name]  # stop


@app.get("/stock/{name}")
def stock(name: str):
    if name == "gone":
        return 1 / 0
    return {}[name]  # stop


async def first(request):
    return [][0]  # stop


plain = Starlette(routes=[Route("/first", first)])
