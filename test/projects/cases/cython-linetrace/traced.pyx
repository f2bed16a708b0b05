# cython: linetrace=True
# distutils: define_macros=CYTHON_TRACE=1
# distutils: extra_compile_args=-O0


def price(name):
    return {"tea": 2}[name]


def price_or_none(name):
    try:
        return price(name)
    except KeyError:
        return None
