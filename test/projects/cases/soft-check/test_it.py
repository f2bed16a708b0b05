from pytest_check import check


def test_soft():
    total = 1
    with check:
        assert total == 2  # stop
