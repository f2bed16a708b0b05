ran = []


def test_second(request):
    assert (ran, request.config.getoption("--region")) == (["first"], "north")


def test_first():
    ran.append("first")


def test_red_but_not_selected():
    assert False
