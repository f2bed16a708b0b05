from pytest_check import check


def test_red_twice():
    total = 1
    check.equal(total, 2)  # stop
    check.is_in(total, [1])
    check.less(total, 0, "too much")  # stop


def test_green():
    check.equal(1, 1)
